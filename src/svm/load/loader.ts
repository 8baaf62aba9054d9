// This folder verifies bytecode and decodes it, in time linear in its length.
// Promises: in a loaded program every name is resolved, every jump goes forward and every body ends in HALT.
// Relies on: nothing about the author. Bytecode may be written by hand, so no guarantee comes from the compiler.
import { type Duration, parseDuration } from '../../protocol/values/duration.js';
import { AssetGrouping } from './asset-groups.js';
import { type Line, operandsOf, readLineNumber, readLines, readQuotation, refuse } from './bytecode-lines.js';
import { type ClauseText, headerHint, readHeaderName, type Section, splitClauses } from './clause-text.js';
import { ONE_SECOND } from '../values/declared-types.js';
import { type Bindings, decodeArguments, decodeGlobals, type Globals } from './decode-bindings.js';
import { decodeCode } from './decode-code.js';
import { soleOperand } from './decode-operation.js';
import type { Instruction } from '../instruction.js';
import { SVM_LIMITS } from '../limits.js';
import { atLine, readType } from './literals.js';
import { listNames } from '../name-lists.js';
import type { AssetReference } from '../values/operand.js';
import type { Agreement, Asset, ContractFunction, Guard, Obligation, Program } from '../program.js';
import type { ClauseScope, ContractScope } from './scope.js';
import { requireVersion2, versionOfBytecode } from './version.js';

function readTimeUnit(line: Line): Duration {
  const word = soleOperand(line, 'duration');
  const unit = atLine(line, () => parseDuration(word));
  const isPositive = unit.months >= 0 && unit.ms >= 0 && unit.months + unit.ms > 0;
  return isPositive ? unit : refuse(line, 'the time unit must be longer than nothing.');
}

function readState(clause: ClauseText, word: string | undefined): string {
  return readHeaderName(clause, word?.replace(/^@/, ''));
}

function readParties(clause: ClauseText): string[] {
  const parties = (clause.operands[0] ?? '').split(',').map((word) => readHeaderName(clause, word));
  if (parties.length > SVM_LIMITS.parties) refuse(clause.header, `there are more than ${SVM_LIMITS.parties} parties.`);
  if (new Set(parties).size < parties.length) refuse(clause.header, 'a party is listed twice.');
  return parties;
}

function readCaller(clause: ClauseText, word: string, roles: readonly string[]): string {
  const name = readHeaderName(clause, word);
  if (roles.includes(name)) return name;
  const hint = `The parties are ${listNames(roles)}.${headerHint('function')}`;
  return refuse(clause.header, `${name} is not a party of the agreement. ${hint}`);
}

function readListOrAny(list: string, readItem: (word: string) => string): string[] | undefined {
  return list === '*' ? undefined : [...new Set(list.split(',').map(readItem))];
}

function openScope(contract: ContractScope, { kind, sourceLine }: ClauseText): ClauseScope {
  const isObligation = kind === 'obligation';
  return { contract, isObligation, arguments: new Map(), locals: new Map(), slotCount: 0, sourceLine };
}

function checkArgumentTypes({ header, kind }: ClauseText, list: string | undefined, { types }: Bindings): void {
  const listed = list?.split(',').map((word) => readType(header, word, headerHint(kind))) ?? [];
  if (listed.sort().join() !== types.toSorted().join()) {
    refuse(header, `the header's argument types are not those that args: pushes.${headerHint(kind)}`);
  }
}

function decodeBody({ header, sections }: ClauseText, scope: ClauseScope): Instruction[] {
  const { heading, lines } = sections.get('start:') ?? refuse(header, 'this clause has no start: section.');
  const body = decodeCode(lines, scope, 'body');
  const last = lines.at(-1) ?? heading;
  return last.words[0] === 'HALT' ? body : refuse(last, 'a clause must end with HALT.');
}

function decodeGuard({ heading, lines }: Section, scope: ClauseScope): Guard {
  const [number, ...quoted] = operandsOf(heading, 'guard: [<line> ["<condition>" ["<source line>"]]]', 0, 3);
  const [text, sourceLine] = quoted.map((word) => readQuotation(heading, word));
  const line = number === undefined ? undefined : readLineNumber(heading, number);
  scope.sourceLine = line ?? scope.sourceLine;
  const code = decodeCode(lines, scope, 'guard');
  return code.length > 0 ? { text, line, sourceLine, code } : refuse(heading, 'the guard has no condition.');
}

function decodeAgreement(clause: ClauseText, contract: ContractScope, { defaults }: Globals): Agreement {
  const scope = openScope(contract, clause);
  const bindings = decodeArguments(clause.sections.get('args:')?.lines ?? [], 'agreement', scope, defaults);
  checkArgumentTypes(clause, clause.operands[2], bindings);
  const { parameters, prologue, targets } = bindings;
  return { parameters, code: { prologue, body: decodeBody(clause, scope), payments: [], targets } };
}

/** `assetParameters` is filled in once the groups are known. */
function decodeFunction(clause: ClauseText, contract: ContractScope): ContractFunction {
  const [from = '', parties = '', word, next, types] = clause.operands;
  const states = readListOrAny(from, (state) => readState(clause, state));
  const callers = readListOrAny(parties, (party) => readCaller(clause, party, contract.literals.roles));
  const [name, to] = [readHeaderName(clause, word), readState(clause, next)];
  const scope = openScope(contract, clause);
  const bindings = decodeArguments(clause.sections.get('args:')?.lines ?? [], name, scope);
  checkArgumentTypes(clause, types, bindings);
  const { parameters, prologue, payments, targets } = bindings;
  const guardSection = clause.sections.get('guard:');
  const guard = guardSection && decodeGuard(guardSection, scope);
  const code = { prologue, body: decodeBody(clause, scope), payments, targets };
  return { name, states, callers, to, parameters, assetParameters: [], guard, line: clause.sourceLine, code };
}

function decodeObligation(clause: ClauseText, contract: ContractScope): Obligation {
  const [from, name = '', to, word] = clause.operands;
  const guardSection = clause.sections.get('guard:');
  if (word !== undefined) requireVersion2(clause.header, contract.version, "an obligation's label");
  if (guardSection) requireVersion2(guardSection.heading, contract.version, "an obligation's guard");
  const label = word === undefined ? undefined : readHeaderName(clause, word);
  const scope = openScope(contract, clause);
  const guard = guardSection && decodeGuard(guardSection, scope);
  const code = { prologue: [], body: decodeBody(clause, scope), payments: [], targets: [] };
  return {
    name,
    label,
    from: readState(clause, from),
    to: readState(clause, to),
    guard,
    line: clause.sourceLine,
    code,
  };
}

function readObligationNames(clauses: readonly ClauseText[]): Set<string> {
  const names = new Set<string>();
  for (const clause of clauses.filter(({ kind }) => kind === 'obligation')) {
    const name = readHeaderName(clause, clause.operands[1]);
    if (names.has(name)) refuse(clause.header, `there are two obligations named ${name}.`);
    names.add(name);
  }
  return names;
}

function toAsset({ holder, group }: AssetReference): Asset {
  return { name: holder.name, group };
}

function groupByName(functions: readonly ContractFunction[]): Map<string, ContractFunction[]> {
  const byName = new Map(functions.map(({ name }) => [name, new Array<ContractFunction>()]));
  for (const each of functions) byName.get(each.name)?.push(each);
  return byName;
}

function decodeProgram(first: ClauseText, rest: readonly ClauseText[], timeUnit: Duration, version: number): Program {
  const parties = readParties(first);
  const initialState = readState(first, first.operands[1]);
  const contract: ContractScope = {
    globals: new Map(parties.map((name) => [name, { constant: { type: 'party', name } }])),
    version,
    obligations: readObligationNames(rest),
    labels: new Set(rest.flatMap(({ kind, operands }) => (kind === 'obligation' ? operands.slice(3) : []))),
    grouping: new AssetGrouping(),
    literals: { roles: parties, addresses: {}, kinds: [], timeUnit },
  };
  const globals = decodeGlobals(first.sections.get('global:')?.lines ?? [], contract);
  const agreement = decodeAgreement(first, contract, globals);
  const functions: ContractFunction[] = [];
  const obligations: Obligation[] = [];
  for (const clause of rest) {
    if (clause.kind === 'function') functions.push(decodeFunction(clause, contract));
    else if (clause.kind === 'obligation') obligations.push(decodeObligation(clause, contract));
    else refuse(clause.header, 'a contract has one agreement. Write a state of that name as @agreement.');
  }
  const assetGroups = contract.grouping.finish();
  for (const each of functions) each.assetParameters = each.code.payments.map(toAsset);
  return {
    version,
    parties,
    initialState,
    timeUnit,
    assets: globals.assets.map(toAsset),
    assetGroups,
    fields: globals.fields,
    agreement,
    functions,
    obligations,
    functionsByName: groupByName(functions),
    obligationsByName: new Map(obligations.map((each) => [each.name, each])),
  };
}

/** Throws INVALID_BYTECODE with the line and what to write instead. */
export function loadProgram(bytecode: string): Program {
  const lines = readLines(bytecode);
  const version = versionOfBytecode(bytecode);
  if (version > 1) lines.shift();
  const unitLine = lines[0]?.words[0] === 'timeunit' ? lines.shift() : undefined;
  const timeUnit = unitLine ? readTimeUnit(unitLine) : ONE_SECOND;
  const [first, ...rest] = splitClauses(lines);
  if (first?.kind !== 'agreement') {
    refuse(first?.header ?? { number: 1 }, `a contract starts with its agreement.${headerHint('agreement')}`);
  }
  return decodeProgram(first, rest, timeUnit, version);
}

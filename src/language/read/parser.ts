// This folder turns source into a syntax tree. It resolves no name and reads no literal's value.
// Promises: a tree even after mistakes, with parts missing, and no report that only follows from an earlier one.
// Relies on: the next stage to excuse the names in `unreadNames`, whose declarations may have been skipped.
import { nearestName } from '../../protocol/words/nearest-name.js';
import { commentAbove, openingComment } from './comments.js';
import { Cursor, describeToken } from './cursor.js';
import type { Reporter, Span } from '../diagnostic.js';
import { hintAfterName, hintAfterValue } from './hints.js';
import { tokenize, type Token } from './lexer.js';
import {
  atFormula,
  atSection,
  parseFormula,
  parseNamesUntil,
  parseSection,
  SECTION_WORDS,
} from './parse-declarations.js';
import { parseExpression } from './parse-expression.js';
import { atImport, atImported, parseFormulas, parseImported, parseImports } from './parse-imports.js';
import {
  ARROWS,
  atEvent,
  atFunction,
  parseBlock,
  parseEvent,
  parseNextState,
  parseState,
  skipStatement,
} from './parse-statement.js';
import type { ContractSyntax, ExpressionSyntax, FunctionSyntax, Name } from './syntax.js';

const OUTLINE = 'A contract reads: stipula Name { assets ... fields ... agreement (...) {...} => @State  functions }';

/** A file that is imported may hold formulas and no contract. */
export function parse(source: string, reporter: Reporter, isImported = false): ContractSyntax {
  const tokens = tokenize(source);
  const cursor = new Cursor(tokens, reporter);
  const contract: ContractSyntax = {
    name: undefined,
    assets: [],
    fields: [],
    parties: [],
    init: undefined,
    agreement: undefined,
    functions: [],
    events: [],
    formulas: [],
    imports: [],
    imported: [],
    additions: cursor.additions,
    comment: undefined,
    unreadNames: new Set(),
  };
  parseImports(cursor, contract);
  contract.comment = openingComment(cursor);
  if (atFormula(cursor) || (isImported && cursor.atEnd)) {
    parseFileOfFormulas(cursor, contract, isImported);
    if (!cursor.at('stipula')) return contract;
  }
  if (!parseOpening(cursor, contract)) return contract;
  parseDeclarations(cursor, contract);
  parseClauses(cursor, contract);
  if (contract.agreement) warnOfMixedArrows(tokens, contract.agreement.arrow, reporter);
  return contract;
}

function parseFileOfFormulas(cursor: Cursor, contract: ContractSyntax, isImported: boolean): void {
  const { span } = cursor.peek();
  parseFormulas(cursor, contract);
  if (cursor.at('stipula')) {
    cursor.report('SYNTAX', span, 'A formula stands inside the contract.', 'Put it after the fields.');
  } else if (!cursor.atEnd) {
    const message = `Expected another formula, but found ${describeToken(cursor.peek())}.`;
    cursor.report('SYNTAX', cursor.peek().span, message, hintAfterValue(cursor));
  } else if (!isImported) {
    const suggestion = 'Compile a contract that has import and the name of this file, in quotes, before stipula.';
    cursor.report('SYNTAX', span, 'This file holds formulas, and no contract.', suggestion);
  }
}

/** False where the file is no contract at all. */
function parseOpening(cursor: Cursor, contract: ContractSyntax): boolean {
  skipPreamble(cursor);
  if (atSection(cursor) && !cursor.at('agreement')) {
    const message = 'This file has no stipula header, like an amendment of higher-order Stipula, which is unsupported.';
    cursor.report('UNSUPPORTED_AMENDMENT', cursor.peek().span, message, OUTLINE);
    return false;
  }
  contract.name = cursor.attempt(() => {
    if (!cursor.accept('stipula')) cursor.expected('the word stipula', OUTLINE);
    const name = cursor.name('the name of the contract');
    cursor.expect('{', "after the contract's name");
    return name;
  });
  if (!contract.name) cursor.skipUntil(() => atSection(cursor));
  return contract.name !== undefined || !cursor.atEnd;
}

function skipPreamble(cursor: Cursor): void {
  let ahead = 0;
  while (cursor.peek(ahead).kind !== 'end' && !(cursor.at('stipula', ahead) && cursor.at('{', ahead + 2))) ahead++;
  if (ahead === 0 || cursor.peek(ahead).kind === 'end') return;
  const message = 'Only comments and imports may stand before the contract.';
  cursor.report('SYNTAX', cursor.peek().span, message, 'Put this in /* and */.');
  cursor.index += ahead;
}

function parseDeclarations(cursor: Cursor, contract: ContractSyntax): void {
  let sawAgreement = false;
  const atFunctions = (): boolean => cursor.at(['@', '}']) || atFunction(cursor);
  while (!cursor.atEnd && !contract.agreement && !atFunctions()) {
    if (cursor.accept(';')) continue;
    const start = cursor.index;
    const isAgreement = cursor.at('agreement') || cursor.at('(', 1);
    sawAgreement ||= isAgreement;
    if (cursor.attempt(() => parseDeclaration(cursor, contract))) continue;
    cursor.index = start;
    // An agreement's terms look like the header of a function, so only a state starts one here.
    const atFirstFunction = (): boolean => cursor.at('@') && atFunction(cursor);
    skipUnread(cursor, contract, () => cursor.index > start && (atSection(cursor) || atFirstFunction()));
    if (cursor.atEnd) return;
  }
  if (sawAgreement) return;
  const suggestion = 'Add one before the functions: agreement (Seller, Buyer) { Seller, Buyer: price } => @Start';
  cursor.report(
    'MISSING_AGREEMENT',
    cursor.peek().span,
    'The contract has no agreement, so it has no parties.',
    suggestion,
  );
}

function parseDeclaration(cursor: Cursor, contract: ContractSyntax): true {
  const found = cursor.peek();
  if (atImport(cursor)) cursor.fail('SYNTAX', found.span, 'An import stands before the word stipula.');
  if (cursor.at('formula')) return parseFormula(cursor, contract);
  if (!atSection(cursor)) {
    if (atEvent(cursor)) cursor.fail('SYNTAX', found.span, 'An event stands after the agreement, among the clauses.');
    const near = nearestName(found.value, [...SECTION_WORDS, 'formula']);
    const message = `Expected assets, fields or agreement, but found ${describeToken(found)}.`;
    cursor.fail('SYNTAX', found.span, message, near === undefined ? OUTLINE : `Did you mean ${near}?`);
  }
  parseSection(cursor, contract);
  return true;
}

function skipUnread(cursor: Cursor, contract: ContractSyntax, stop: () => boolean): void {
  cursor.skipUntil(() => {
    if (stop()) return true;
    if (cursor.peek().kind === 'name') contract.unreadNames.add(cursor.peek().value);
    return false;
  });
}

function parseClauses(cursor: Cursor, contract: ContractSyntax): void {
  while (!cursor.atEnd) {
    if (cursor.accept(';')) continue;
    if (cursor.at('}') && cursor.peek(1).kind === 'end') return;
    if (atImported(cursor, 1) && cursor.accept('}')) return cursor.attempt(() => parseImported(cursor, contract));
    const start = cursor.index;
    const atNext = (): boolean => cursor.index > start && (atFunction(cursor) || atFormula(cursor));
    if (cursor.at('}')) {
      reportAfterEnd(cursor);
    } else if (atFormula(cursor)) {
      if (cursor.attempt(() => parseFormula(cursor, contract))) continue;
    } else if (atEvent(cursor)) {
      if (!cursor.attempt(() => parseAgreementEvent(cursor, contract))) skipStatement(cursor, start);
      continue;
    } else if (atSection(cursor)) {
      cursor.report(
        'SYNTAX',
        cursor.peek().span,
        'Declarations and the one agreement come before the functions.',
        OUTLINE,
      );
      skipUnread(cursor, contract, () => atNext() && cursor.at('@'));
    } else {
      const parsed = cursor.attempt(() => parseFunction(cursor, contract));
      if (parsed) contract.functions.push(parsed);
      if (parsed) continue;
    }
    cursor.skipUntil(atNext);
  }
  cursor.reportMissing('} to close the contract');
}

function parseAgreementEvent(cursor: Cursor, contract: ContractSyntax): true {
  const event = parseEvent(cursor, false);
  contract.events.push(event);
  cursor.additions.push({ kind: 'agreement-event', span: event.time.span });
  return true;
}

function reportAfterEnd(cursor: Cursor): void {
  const { span } = cursor.next();
  if (cursor.at('stipula')) {
    cursor.report('SYNTAX', cursor.peek().span, 'A file holds one contract, and this is a second.');
    cursor.skipUntil(() => false);
  } else {
    const message = `This } closes the contract, but ${describeToken(cursor.peek())} follows it.`;
    cursor.report('SYNTAX', span, message, 'Look for a } too many, here or above.');
  }
}

function parseFunction(cursor: Cursor, contract: ContractSyntax): FunctionSyntax {
  const { span } = cursor.peek();
  const comment = commentAbove(cursor);
  const from = parseStates(cursor);
  const callers = cursor.accept('~') ? [] : cursor.names('the party who may call the function');
  // Should the rest be unreadable, a caller is still a party.
  for (const { text } of callers) contract.unreadNames.add(text);
  cursor.expect(':', 'between the caller and the name of the function', hintAfterName(cursor));
  const name = cursor.name('the name of the function');
  if (cursor.peek().kind === 'name') cursor.expected('( after the name of the function', hintAfterName(cursor));
  const parameters = atParameters(cursor) && cursor.accept('(') ? parseNamesUntil(cursor, ')', 'a parameter') : [];
  const assetParameters = cursor.accept('[') ? parseNamesUntil(cursor, ']', 'an asset parameter') : [];
  const guard = parseGuard(cursor, span);
  const body = parseBlock(cursor, false);
  const to = cursor.attempt(() => parseNextState(cursor));
  if (!to) cursor.skipUntil(() => atFunction(cursor));
  return {
    from,
    callers,
    name,
    parameters,
    assetParameters,
    guard,
    body,
    to: to ?? name,
    comment,
    span: cursor.since(span),
  };
}

function parseStates(cursor: Cursor): Name[] {
  // The visual editor writes "@ Caller : name" for a function that lists no state.
  const apart = cursor.peek().end < cursor.peek(1).start;
  if (apart && cursor.at([':', ','], 2) && cursor.accept('@')) return [];
  const states: Name[] = [];
  while (cursor.at('@')) {
    states.push(parseState(cursor));
    if (!cursor.at(',')) continue;
    if (!cursor.at('@', 1))
      cursor.expected('another state or the caller', 'Each state has its @: @Signed, @Paid Buyer: ...');
    cursor.noteAddition('state-list', cursor.next().span);
  }
  return states;
}

/** Where the list of parameters is left out, the first bracket holds the guard. */
function atParameters(cursor: Cursor): boolean {
  if (cursor.at(')', 1)) return true;
  if (cursor.peek(1).kind !== 'name' || cursor.at(['true', 'false'], 1)) return false;
  return cursor.at([')', ',', '['], 2) || cursor.peek(2).kind === 'name';
}

function parseGuard(cursor: Cursor, header: Span): ExpressionSyntax | undefined {
  if (cursor.at('(') && cursor.at('[', 1)) {
    const message = 'Amendment clauses, ([ file ]), belong to higher-order Stipula and are unsupported.';
    cursor.fail(
      'UNSUPPORTED_AMENDMENT',
      cursor.since(header),
      message,
      'Write the amended terms as ordinary functions.',
    );
  }
  if (!cursor.accept('(') || cursor.accept(')')) return undefined;
  const guard = cursor.attempt(() => {
    const condition = parseExpression(cursor);
    cursor.expect(')', 'to close the condition', hintAfterValue(cursor));
    return condition;
  });
  if (!guard) cursor.skipUntil(() => cursor.at('{') || atFunction(cursor));
  return guard;
}

function warnOfMixedArrows(tokens: readonly Token[], arrow: string, reporter: Reporter): void {
  const other = tokens.find(({ kind, value }) => kind === 'symbol' && ARROWS.includes(value) && value !== arrow);
  if (!other) return;
  const message = `The agreement uses ${arrow}, which makes a bare number ${arrow === '=>' ? 'minutes' : 'seconds'}, but this is ${other.value}.`;
  reporter.warn('MIXED_ARROWS', other.span, message, `Use ${arrow} throughout.`);
}

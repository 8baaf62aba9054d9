// This folder resolves names, reads literals, infers types and groups assets.
// Promises: a contract only if no stage found an error, so the emitter and src/checker meet no half-read one.
// Relies on: the parser to bound nesting, since expressions and blocks are walked by recursion.
import { symbolSchema } from '../../protocol/encoding/schemas.js';
import { quote } from '../../protocol/errors.js';
import { plainLines } from '../../protocol/words/text.js';
import { SVM_LIMITS } from '../../svm/limits.js';
import { ExpressionChecker } from './check-expression.js';
import { compilerVersionFor } from '../additions.js';
import { Formulas } from './formulas.js';
import { firstLineNumber } from '../read/line-numbers.js';
import { tokenize } from '../read/lexer.js';
import { type BodyContext, checkBody, checkEvent, labelsIn } from './check-statement.js';
import type { Asset, Contract, EventClause, Field, FunctionClause, Literal, Party, State } from './contract.js';
import { diagnosticAt, Reporter, START_OF_FILE, type Diagnostic, type Span } from '../diagnostic.js';
import { groupAssets } from './group-assets.js';
import { LANGUAGE_LIMITS } from '../limits.js';
import { parse } from '../read/parser.js';
import { warnOfReturnedAssets } from './returned-assets.js';
import { Scope } from './scope.js';
import {
  type AgreementSyntax,
  ANY_FORMULA,
  type AssetSyntax,
  type ContractSyntax,
  type FieldSyntax,
  type FunctionSyntax,
  type Name,
} from '../read/syntax.js';
import type { TimeUnit } from './time-unit.js';
import { statementsIn } from './walk.js';

export interface CheckOptions {
  /** Overrides the unit that the source's arrow stands for. */
  timeUnit?: TimeUnit;
}

export interface CheckResult {
  /** Undefined where there are errors. */
  contract: Contract | undefined;
  diagnostics: Diagnostic[];
}

/** Parses and checks. It never throws, whatever the source holds. */
export function checkSource(source: string, options: CheckOptions = {}): CheckResult {
  const reporter = new Reporter();
  const text = plainLines(source);
  if (text.length > LANGUAGE_LIMITS.sourceLength) {
    const message = `The source has ${text.length} characters; the most is ${LANGUAGE_LIMITS.sourceLength}.`;
    reporter.error('LIMIT_EXCEEDED', START_OF_FILE, message);
    return { contract: undefined, diagnostics: reporter.diagnostics() };
  }
  const syntax = parse(text, reporter);
  // Warnings about a half-read contract would mislead.
  const wasRead = !reporter.hasErrors;
  const lineNumber = wasRead ? undefined : firstLineNumber(tokenize(text));
  if (lineNumber) return { contract: undefined, diagnostics: [lineNumbersError(lineNumber.span)] };
  const contract = new Checker(syntax, reporter).check(options.timeUnit);
  return { contract, diagnostics: reporter.diagnostics().filter(({ severity }) => wasRead || severity === 'error') };
}

/** All other errors follow from this one. */
function lineNumbersError(span: Span): Diagnostic {
  const message = 'The lines start with their numbers, as in a listing that was copied from a PDF.';
  return diagnosticAt('error', 'LINE_NUMBERS', span, message, 'Delete the number at the start of each line.');
}

class Checker {
  private readonly scope: Scope;
  private readonly formulas: Formulas;
  private readonly labels: ReadonlySet<string> | undefined;
  private readonly expressions: ExpressionChecker;
  private readonly parties: Party[] = [];
  private readonly states = new Map<string, State>();
  private readonly eventCounts = new Map<string, number>();
  private readonly initialisers = new Map<Field, Literal>();

  constructor(
    private readonly syntax: ContractSyntax,
    private readonly reporter: Reporter,
  ) {
    this.scope = new Scope(reporter, syntax.unreadNames);
    const bodies = [syntax.events, ...syntax.functions.map(({ body }) => body)];
    this.labels = reporter.hasErrors ? undefined : new Set(bodies.flatMap(labelsIn));
    this.formulas = new Formulas(syntax.formulas, reporter);
    this.expressions = new ExpressionChecker(
      this.scope,
      this.formulas,
      reporter,
      compilerVersionFor(syntax.additions) > 1,
    );
  }

  check(override: TimeUnit | undefined): Contract | undefined {
    const { syntax, reporter } = this;
    const { name, comment, agreement } = syntax;
    const assets = syntax.assets.map((asset) => this.declareAsset(asset));
    const fields = syntax.fields.map((field) => this.declareField(field));
    this.declareParties();
    this.checkFormulas();
    if (agreement) this.checkAgreement(agreement);
    const { events, functions } = this.checkClauses();
    const sourceTimeUnit = agreement?.arrow === '==>' ? 'seconds' : 'minutes';
    const timeUnit = override ?? sourceTimeUnit;
    this.expressions.finish(timeUnit);
    const groups = groupAssets(assets, events, functions, reporter);
    if (reporter.hasErrors || !name || !agreement) return undefined;
    for (const [field, { value }] of this.initialisers) field.initial = value;
    for (const clause of functions) warnOfReturnedAssets(clause, reporter);
    return {
      name: name.text,
      comment,
      timeUnit,
      sourceTimeUnit,
      parties: this.parties,
      assets,
      fields,
      agreement: { to: agreement.to.text, events, comment: agreement.comment, span: agreement.span },
      functions,
      states: [...this.states.values()],
      groups,
      additions: syntax.additions,
    };
  }

  private checkFormulas(): void {
    const { syntax, reporter } = this;
    for (const { text, span } of syntax.imports) {
      if (syntax.imported.some((block) => block.text === text)) continue;
      syntax.unreadNames.add(ANY_FORMULA);
      const suggestion = 'Copy its formulas into the contract, or compile the file with the stipula command.';
      if (this.labels)
        reporter.error(
          'IMPORT_FAILED',
          span,
          `No file can be read here, so ${quote(text)} cannot be imported.`,
          suggestion,
        );
    }
    // Apart from the contract's own, whose types are settled together.
    const declarations = new ExpressionChecker(this.scope, this.formulas, reporter, true);
    for (const formula of syntax.formulas) if (!reporter.isFull) declarations.checkFormula(formula);
  }

  /** In source order, so that a conflict is reported at the later of two uses. */
  private checkClauses(): { events: EventClause[]; functions: FunctionClause[] } {
    const clauses = [...this.syntax.events, ...this.syntax.functions]
      .sort((a, b) => a.span.line - b.span.line || a.span.column - b.span.column)
      .map((clause) => {
        if ('name' in clause) return this.checkFunction(clause);
        this.scope.enterFunction([]);
        return checkEvent(clause, this.contextOf('agreement'));
      });
    return {
      events: clauses.filter((clause) => clause?.kind === 'event'),
      functions: clauses.filter((clause) => clause?.kind === 'function'),
    };
  }

  private contextOf(scheduler: string): BodyContext {
    const { scope, reporter, expressions, labels } = this;
    return {
      scope,
      reporter,
      expressions,
      labels,
      hasAgreement: this.syntax.agreement !== undefined,
      state: (state) => this.state(state),
      nameEvent: () => this.nameEvent(scheduler),
    };
  }

  private declareAsset({ name, symbol, comment }: AssetSyntax): Asset {
    const asset: Asset = { kind: 'asset', name: name.text, span: name.span, symbol: symbol?.text, comment };
    this.scope.declare(asset);
    const problem = symbol && symbolSchema.safeParse(symbol.text).error?.issues[0]?.message;
    if (problem) this.reporter.error('BAD_LITERAL', symbol.span, `An asset's symbol ${problem}.`);
    return asset;
  }

  private declareField({ name: { text: name, span }, initial, comment }: FieldSyntax): Field {
    const field: Field = { kind: 'field', name, span, type: 'open', agreed: false, initial: undefined, comment };
    this.scope.declare(field);
    const value = initial && this.expressions.check(initial);
    if (value?.expression.kind === 'literal') {
      this.expressions.store(value, field, value.expression.span, true);
      this.initialisers.set(field, value.expression);
    }
    return field;
  }

  private declareParties(): void {
    const { agreement, parties, functions } = this.syntax;
    for (const name of agreement?.parties ?? []) this.declareParty(name);
    for (const name of [...parties, ...functions.flatMap(({ callers }) => callers)]) {
      if (this.scope.find(name.text)) continue;
      const near = this.scope.nearest(name.text, ['party']);
      const suggestion = `${near === undefined ? '' : `Did you mean ${near}? `}List every party in the agreement.`;
      const message = `${name.text} is not in the agreement, so it becomes one more party, who must sign.`;
      this.reporter.warn('IMPLIED_PARTY', name.span, message, suggestion);
      this.declareParty(name);
    }
  }

  private declareParty({ text: name, span }: Name): void {
    const party: Party = { kind: 'party', name, span };
    this.scope.declare(party);
    if (this.parties.push(party) === SVM_LIMITS.parties + 1) {
      this.reporter.error(
        'LIMIT_EXCEEDED',
        span,
        `A contract has at most ${SVM_LIMITS.parties} parties, and ${name} is one more.`,
      );
    }
  }

  private checkAgreement({ fields, terms, to }: AgreementSyntax): void {
    for (const name of terms.flatMap((term) => term.parties))
      this.scope.resolve(name, ['party'], () => ['not a party']);
    for (const name of [...fields, ...terms.flatMap((term) => term.fields)]) {
      const field = this.scope.resolve(name, ['field'], () => ['but only fields are agreed on']);
      if (field) field.agreed = true;
    }
    const [{ init }, first] = [this.syntax, this.state(to)];
    if (init && init.text !== first) {
      const message = `The contract starts in @${first}, as its agreement says, not in @${init.text}.`;
      this.reporter.warn('INIT_IGNORED', init.span, message, 'Name one state in both, or leave init out.');
    }
  }

  private checkFunction(syntax: FunctionSyntax): FunctionClause {
    const { scope, expressions } = this;
    const { comment, span } = syntax;
    const name = syntax.name.text;
    scope.checkLabel(syntax.name, 'a function');
    const from = [...new Set(syntax.from.map((state) => this.state(state)))];
    scope.enterFunction([]);
    const callers = syntax.callers.flatMap(
      (caller) => scope.resolve(caller, ['party'], () => ['but only a party can call']) ?? [],
    );
    const declared = ({ text, span }: Name): Pick<Party, 'name' | 'span'> => ({ name: text, span });
    const parameters: FunctionClause['parameters'] = syntax.parameters.map((each) => ({
      kind: 'parameter',
      type: 'open',
      ...declared(each),
    }));
    const assetParameters: FunctionClause['assetParameters'] = syntax.assetParameters.map((each) => ({
      kind: 'asset-parameter',
      ...declared(each),
    }));
    scope.enterFunction([...parameters, ...assetParameters]);
    const guard = syntax.guard && expressions.condition(syntax.guard);
    const body = checkBody(syntax.body, this.contextOf(name));
    const events = statementsIn(body).flatMap((statement) => (statement.kind === 'schedule' ? [statement.event] : []));
    const header = { name, from, callers: [...new Set(callers)], parameters, assetParameters, guard };
    return { kind: 'function', ...header, body, events, to: this.state(syntax.to), comment, span };
  }

  private nameEvent(functionName: string): string {
    const count = (this.eventCounts.get(functionName) ?? 0) + 1;
    this.eventCounts.set(functionName, count);
    return `${functionName}_event_${count}`;
  }

  private state({ text: name, span }: Name): string {
    this.scope.checkLabel({ text: name, span }, 'a state');
    const state = this.states.get(name) ?? { name, mentions: [] };
    this.states.set(name, state);
    state.mentions.push(span);
    return name;
  }
}

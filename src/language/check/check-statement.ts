import { parseDecimal } from '../../protocol/values/decimal.js';
import { parseDuration } from '../../protocol/values/duration.js';
import { nearestName } from '../../protocol/words/nearest-name.js';
import { checkedCount, checkedPeriod } from '../../svm/series.js';
import type { ExpressionChecker } from './check-expression.js';
import type { Declaration, EventClause, Expression, Holder, Move, Party, Series, Statement } from './contract.js';
import type { Reporter } from '../diagnostic.js';
import { DURATION, INSTANT, NUMBER, TEXT } from './inference.js';
import { printExpression } from './print.js';
import type { Scope } from './scope.js';
import type {
  CancelSyntax,
  EventSyntax,
  ExpressionSyntax,
  IfSyntax,
  MoveSyntax,
  Name,
  SendSyntax,
  SeriesSyntax,
  StatementSyntax,
} from '../read/syntax.js';
import type { Typed } from './typing.js';
import { subexpressions } from './walk.js';

export interface BodyContext {
  scope: Scope;
  reporter: Reporter;
  expressions: ExpressionChecker;
  /** Without an agreement, any name that receives something may be one of its parties. */
  hasAgreement: boolean;
  /** Notes that a state is written here. */
  state: (name: Name) => string;
  nameEvent: () => string;
  /** The names of all the contract's events. Undefined after a syntax error, which may have hidden one. */
  labels: ReadonlySet<string> | undefined;
}

const HOLDERS = ['asset-parameter', 'asset'] as const;

/** Statements with mistakes are left out. */
export function checkBody(body: readonly StatementSyntax[], context: BodyContext): Statement[] {
  return body.flatMap((statement) => (context.reporter.isFull ? [] : (checkStatement(statement, context) ?? [])));
}

function checkStatement(syntax: StatementSyntax, context: BodyContext): Statement | Statement[] | undefined {
  switch (syntax.kind) {
    case 'send':
      return syntax.targets.length > 1 ? checkMessages(syntax, context) : checkSend(syntax, context);
    case 'move':
      return checkMove(syntax, context);
    case 'if':
      return checkIf(syntax, context);
    case 'event': {
      const event = checkEvent(syntax, context);
      return event && { kind: 'schedule', event, span: event.span };
    }
    case 'cancel':
      return checkCancel(syntax, context);
  }
}

function mayBeParty(name: Name, { scope, hasAgreement }: BodyContext): boolean {
  return !hasAgreement && !scope.find(name.text);
}

function checkSend({ value: syntax, targets: [name], span }: SendSyntax, context: BodyContext): Statement | undefined {
  const { scope, expressions } = context;
  if (name && mayBeParty(name, context)) return undefined;
  const misuse = (): [string, string] => ['which only a move can fill', `Move value into it with -o ${name?.text}.`];
  const target = name && scope.resolve(name, ['parameter', 'field', 'party'], misuse);
  if (target && target.kind !== 'party') {
    const value = expressions.check(syntax);
    if (value) expressions.store(value, target, span);
    return value && { kind: 'set', target, value: value.expression, span };
  }
  const value = unquotedText(syntax, context) ?? expressions.check(syntax);
  return value && { kind: 'message', to: target, value: value.expression, span };
}

/** `x -> A, B` is a message to each. */
function checkMessages({ value: syntax, targets, span }: SendSyntax, context: BodyContext): Statement[] {
  const misuse = (): [string, string] => ['but a list after -> names parties', 'Give it a statement of its own.'];
  const parties = targets.flatMap((name) =>
    mayBeParty(name, context) ? [] : (context.scope.resolve(name, ['party'], misuse) ?? []),
  );
  const value = (unquotedText(syntax, context) ?? context.expressions.check(syntax))?.expression;
  return value ? [...new Set(parties)].map((to) => ({ kind: 'message', to, value, span })) : [];
}

function unquotedText(syntax: ExpressionSyntax, { scope, reporter, expressions }: BodyContext): Typed | undefined {
  if (syntax.kind !== 'name') return undefined;
  const { text, span } = syntax;
  if (!scope.isUndeclared(text) && scope.find(text)?.kind !== 'party') return undefined;
  const near = scope.nearest(text, ['parameter', 'field', ...HOLDERS]);
  const suggestion = `${near === undefined ? '' : `Did you mean ${near}? `}For text, write "${text}".`;
  reporter.warn('UNQUOTED_TEXT', span, `No field is named ${text}, so the word itself is sent.`, suggestion);
  return expressions.typing.of({ kind: 'literal', value: { type: 'text', value: text }, span }, TEXT);
}

function checkMove(syntax: MoveSyntax, context: BodyContext): Move | undefined {
  const { from, amount } = checkMoved(syntax, context) ?? {};
  const to = checkRecipient(syntax.target, context);
  if (!from || !to) return undefined;
  if (from === to) {
    const suggestion = `To pay a part of it, write amount -o ${from.name}, Party.`;
    context.reporter.warn(
      'SELF_MOVE',
      syntax.span,
      `This moves ${from.name} to itself, which does nothing.`,
      suggestion,
    );
  }
  const isAll = amount?.kind === 'read' && amount.of === from;
  return { kind: 'move', amount: isAll ? undefined : amount, from, to, span: syntax.span };
}

function checkRecipient(name: Name, context: BodyContext): Holder | Party | undefined {
  if (mayBeParty(name, context)) return undefined;
  const misuse = (): [string, string] => ['which cannot hold an asset', `To note the amount, write -> ${name.text}.`];
  return context.scope.resolve(name, [...HOLDERS, 'party'], misuse);
}

function checkMoved(syntax: MoveSyntax, context: BodyContext): { from: Holder; amount?: Expression } | undefined {
  const { scope, expressions } = context;
  const misuse = ({ name, kind }: Declaration): [string, string] => [
    'not an asset to take from',
    kind === 'party'
      ? 'A party pays through an asset parameter, as in pay()[money].'
      : `To move that amount, name the asset too: ${name} -o asset, ${syntax.target.text}`,
  ];
  if (syntax.amount.kind === 'name' && !syntax.source) {
    const from = scope.resolve(syntax.amount, HOLDERS, misuse);
    return from && { from };
  }
  const amount = expressions.check(syntax.amount);
  if (amount) expressions.typing.demand(amount, NUMBER, 'An amount');
  const from = syntax.source
    ? scope.resolve(syntax.source, HOLDERS, misuse)
    : amount && soleHolder(amount.expression, syntax, context);
  return from && amount && { from, amount: amount.expression };
}

function soleHolder(amount: Expression, { target }: MoveSyntax, { reporter }: BodyContext): Holder | undefined {
  const read = subexpressions(amount).flatMap((part) => (part.kind === 'read' ? [part.of] : []));
  const holders = [...new Set(read.filter((of) => of.kind === 'asset' || of.kind === 'asset-parameter'))];
  if (holders.length === 1) return holders[0];
  const [first, second] = holders.map(({ name }) => name);
  const mentions = first === undefined ? 'no asset' : `both ${first} and ${second}`;
  const suggestion = `Name it: ${printExpression(amount)} -o ${first ?? 'asset'}, ${target.text}`;
  reporter.error(
    'UNCLEAR_SOURCE',
    amount.span,
    `The amount mentions ${mentions}, so it is unclear which to take from.`,
    suggestion,
  );
  return undefined;
}

function checkIf({ branches, otherwise, span }: IfSyntax, context: BodyContext): Statement {
  const checked = branches.flatMap((branch) => {
    const condition = context.expressions.condition(branch.condition);
    const body = checkBody(branch.body, context);
    return condition ? [{ condition, body }] : [];
  });
  return { kind: 'if', branches: checked, otherwise: checkBody(otherwise, context), span };
}

export function checkEvent(syntax: EventSyntax, context: BodyContext): EventClause | undefined {
  const { scope, expressions, state } = context;
  const { label, comment, span } = syntax;
  if (label) scope.checkLabel(label, 'an event');
  const time = expressions.check(syntax.time);
  const hint = 'Write a date, as in "2027-03-01", or count from the call, as in now + 14D.';
  if (time) expressions.typing.demand(time, INSTANT, "An event's time", hint);
  const series = syntax.series && checkSeries(syntax.series, context);
  const from = state(syntax.from);
  scope.inEvent = true;
  const guard = syntax.guard && expressions.condition(syntax.guard);
  const body = checkBody(syntax.body, context);
  scope.inEvent = false;
  const to = state(syntax.to);
  if (!time) return undefined;
  const header = { name: context.nameEvent(), label: label?.text, time: time.expression, series, from, guard };
  return { kind: 'event', ...header, body, to, comment, span };
}

function checkSeries(syntax: SeriesSyntax, { expressions }: BodyContext): Series | undefined {
  const { typing } = expressions;
  const { ends } = syntax;
  const [period, bound] = [expressions.check(syntax.period), expressions.check(syntax.bound)];
  if (period) typing.demand(period, DURATION, 'The period after every', 'Give it a unit, as in 1M or 14D.');
  if (bound && ends === 'times') typing.demand(bound, NUMBER, 'The count after times', 'For a last date, write until.');
  if (bound && ends === 'until') typing.demand(bound, INSTANT, 'The end after until', 'For a count, write times.');
  if (!period || !bound) return undefined;
  // What the machine would refuse every time.
  for (const { expression } of ends === 'times' ? [period, bound] : [period]) {
    if (expression.kind !== 'literal') continue;
    const { type, value } = expression.value;
    const isPeriod = expression === period.expression;
    if (isPeriod && type === 'duration')
      expressions.attempt(expression.span, () => checkedPeriod(parseDuration(value)));
    if (!isPeriod && type === 'number') expressions.attempt(expression.span, () => checkedCount(parseDecimal(value)));
  }
  return { period: period.expression, ends, bound: bound.expression };
}

function checkCancel({ label, span }: CancelSyntax, { labels, scope, reporter }: BodyContext): Statement | undefined {
  if (!labels || labels.has(label.text)) return { kind: 'cancel', label: label.text, span };
  const near = scope.maySearch(labels.size) ? nearestName(label.text, labels) : undefined;
  const message = `No event is named ${label.text}.${near === undefined ? '' : ` Did you mean ${near}?`}`;
  const naming = `Put the name before the event's time: ${label.text}: now + 14D >> ...`;
  reporter.error('UNKNOWN_NAME', label.span, message, near === undefined ? naming : `Write ${near}.`);
  return undefined;
}

/** The names of the events in a body. */
export function labelsIn(body: readonly StatementSyntax[]): string[] {
  return body.flatMap((statement) => {
    if (statement.kind === 'event') return statement.label?.text ?? [];
    if (statement.kind !== 'if') return [];
    return [...statement.branches.map((branch) => branch.body), statement.otherwise].flatMap(labelsIn);
  });
}

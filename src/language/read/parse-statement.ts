import { commentAbove } from './comments.js';
import { describeToken, type Cursor } from './cursor.js';
import { hintAfterValue } from './hints.js';
import { BINARY_OPERATORS, parseExpression } from './parse-expression.js';
import type { EventSyntax, ExpressionSyntax, IfSyntax, Name, SeriesSyntax, StatementSyntax } from './syntax.js';

export const ARROWS = ['=>', '==>'];
const AFTER_A_NAME = ['->', '-o', '>>', ...BINARY_OPERATORS.filter((operator) => operator !== '-')];
const NEVER_BEFORE_A_FUNCTION = [...ARROWS, '>>', '@', ','];
const NEVER_IN_A_TIME = ['{', '}', '[', '@', ':', ';', '->', '-o'];
/** Enough for every state and party that a real function lists. It keeps recovery linear. */
const LONGEST_HEADER = 64;

/** Goes on after a mistake in a statement, and ends where its `}` is missing but the next clause starts. */
export function parseBlock(cursor: Cursor, inEvent: boolean, elseMayFollow = false): StatementSyntax[] {
  const { line } = cursor.peek().span;
  cursor.expect('{', 'to open a block');
  const statements: StatementSyntax[] = [];
  while (!cursor.accept('}')) {
    if (cursor.atEnd || cursor.at(ARROWS) || atFunction(cursor) || (elseMayFollow && atElse(cursor))) {
      cursor.reportMissing(`} to close the block that opens on line ${line}`);
      break;
    }
    if (cursor.accept([';', '_'])) continue;
    const start = cursor.index;
    const statement = cursor.attempt(() => cursor.nested(() => parseStatement(cursor, inEvent)));
    if (statement) statements.push(statement);
    else skipStatement(cursor, start);
  }
  return statements;
}

function atElse(cursor: Cursor): boolean {
  return cursor.at('else') && cursor.at(['{', 'if'], 1);
}

/** `=> @State` */
export function parseNextState(cursor: Cursor): Name {
  if (!cursor.accept(ARROWS)) cursor.expected('=> and the next state', 'End the clause with => @State.');
  return parseState(cursor);
}

export function parseState(cursor: Cursor): Name {
  cursor.expect('@', 'before the name of a state');
  return cursor.name('the name of a state');
}

/** Whether a function's header starts here: its states and callers, then a colon. Only a named event looks like that too. */
export function atFunction(cursor: Cursor): boolean {
  if (cursor.index > 0 && cursor.at(NEVER_BEFORE_A_FUNCTION, -1)) return false;
  let ahead = 0;
  const atName = (): boolean => ahead < LONGEST_HEADER && cursor.peek(ahead).kind === 'name';
  while (cursor.at('@', ahead)) {
    ahead++;
    if (!atName()) return false;
    ahead += cursor.at(',', ahead + 1) && cursor.at('@', ahead + 2) ? 2 : 1;
  }
  while (atName() && cursor.at(',', ahead + 1)) ahead += 2;
  return (atName() || cursor.at('~', ahead)) && cursor.at(':', ahead + 1) && !atNamedEvent(cursor);
}

function atNamedEvent(cursor: Cursor): boolean {
  return cursor.peek().kind === 'name' && cursor.at(':', 1) && atTime(cursor, 2);
}

/** Whether an event starts here, where a function could. */
export function atEvent(cursor: Cursor): boolean {
  return atNamedEvent(cursor) || atTime(cursor, 0);
}

/** A time leads to `>>`. One that has lost it still shows by its second token. */
function atTime(cursor: Cursor, start: number): boolean {
  if (cursor.at(NEVER_IN_A_TIME, start)) return false;
  if (cursor.at(['+', '-', 'every'], start + 1) && !cursor.at([':', ','], start + 2)) return true;
  let ahead = start;
  while (cursor.peek(ahead).kind !== 'end' && !cursor.at(NEVER_IN_A_TIME, ahead) && !cursor.at('>>', ahead)) ahead++;
  return cursor.at('>>', ahead);
}

/** Passes over a bracketed part, whatever it holds, but never into the next function. */
function skipBlock(cursor: Cursor): void {
  let depth = 0;
  cursor.skipUntil(() => {
    if (cursor.at('{')) depth++;
    if (cursor.at('}')) depth--;
    return depth === 0 || atFunction(cursor);
  });
  if (depth === 0) cursor.next();
}

/** To the next line, with any block that opens on this one and what belongs to it. */
export function skipStatement(cursor: Cursor, start: number): void {
  const atNext = (): boolean => cursor.index > start && cursor.atLineStart && !cursor.at(['{', '@', 'else', '>>']);
  for (;;) {
    cursor.skipUntil(() => cursor.at(['{', '}', ';']) || atNext() || atFunction(cursor));
    if (cursor.atEnd || !cursor.at('{')) return;
    skipBlock(cursor);
    if (cursor.accept(ARROWS)) cursor.attempt(() => parseState(cursor));
  }
}

function parseStatement(cursor: Cursor, inEvent: boolean): StatementSyntax {
  if (atNamedEvent(cursor)) return parseEvent(cursor, inEvent);
  if (cursor.at('if') && !cursor.at(AFTER_A_NAME, 1)) return parseIf(cursor, inEvent);
  const first = cursor.peek();
  if (cursor.peek(1).kind === 'name' && cursor.accept('cancel')) {
    const label = cursor.name('the name of an event');
    cursor.noteAddition('cancel', first.span);
    return { kind: 'cancel', label, span: cursor.since(first.span) };
  }
  if (first.kind === 'symbol' && !cursor.at(['(', '-', '!'])) {
    cursor.fail('SYNTAX', first.span, `A statement cannot start with ${describeToken(first)}.`);
  }
  if (atElse(cursor)) cursor.fail('SYNTAX', first.span, 'This else follows no if.');
  const comment = commentAbove(cursor);
  const value = parseExpression(cursor);
  if (cursor.accept('->')) {
    const targets = cursor.accept(['_', '~']) ? [] : parseTargets(cursor);
    return { kind: 'send', value, targets, span: cursor.since(first.span) };
  }
  if (cursor.accept('-o')) {
    const named = parseTarget(cursor, 'an asset or party after -o');
    const last = cursor.accept(',') ? parseTarget(cursor, 'an asset or party after the comma') : undefined;
    return {
      kind: 'move',
      amount: value,
      source: last && named,
      target: last ?? named,
      span: cursor.since(first.span),
    };
  }
  if (cursor.at(['>>', 'every'])) return finishEvent(cursor, { label: undefined, time: value, comment }, inEvent);
  return cursor.expected('->, -o or >> after this value', hintAfterValue(cursor) ?? statementHint(cursor));
}

function parseTargets(cursor: Cursor): Name[] {
  const { span } = cursor.peek();
  const targets = [parseTarget(cursor, 'a field or party after ->')];
  while (cursor.accept(',')) targets.push(parseTarget(cursor, 'a party after the comma'));
  if (targets.length > 1) cursor.noteAddition('party-list', span);
  return targets;
}

/** A name that starts the next line's statement is not this one's target. */
function parseTarget(cursor: Cursor, what: string): Name {
  if (cursor.atLineStart && cursor.at(AFTER_A_NAME, 1)) cursor.expected(what);
  return cursor.name(what);
}

function statementHint(cursor: Cursor): string {
  if (cursor.at('cancel', -1) || cursor.at('cancel', -4)) return 'To drop a named event, write cancel and its name.';
  if (cursor.at('-o', -2) || cursor.at('-', -2)) return 'A move needs a space after -o, as in wallet -o Owner.';
  return 'A statement is value -> name, asset -o name, time >> @State { ... } => @Next, or an if.';
}

function parseIf(cursor: Cursor, inEvent: boolean): IfSyntax {
  const { span } = cursor.next();
  const branches: IfSyntax['branches'] = [];
  for (;;) {
    const condition = parseExpression(cursor);
    if (!cursor.at('{')) cursor.expected('{ after the condition', hintAfterValue(cursor));
    branches.push({ condition, body: parseBlock(cursor, inEvent, true) });
    if (!cursor.at('else') || !cursor.at('if', 1)) break;
    cursor.index += 2;
  }
  const hasElse = cursor.at('{', 1) && cursor.accept('else');
  return { kind: 'if', branches, otherwise: hasElse ? parseBlock(cursor, inEvent) : [], span: cursor.since(span) };
}

export function parseEvent(cursor: Cursor, inEvent: boolean): EventSyntax {
  const comment = commentAbove(cursor);
  const label = cursor.at(':', 1) ? cursor.name('the name of the event') : undefined;
  if (label && cursor.accept(':')) cursor.noteAddition('label', label.span);
  return finishEvent(cursor, { label, time: parseExpression(cursor), comment }, inEvent);
}

function finishEvent(
  cursor: Cursor,
  opening: Pick<EventSyntax, 'label' | 'time' | 'comment'>,
  inEvent: boolean,
): EventSyntax {
  const { span } = opening.label ?? opening.time;
  const series = cursor.at('every') ? parseSeries(cursor) : undefined;
  cursor.expect('>>', "and a state after the event's time", hintAfterValue(cursor));
  if (inEvent) {
    const suggestion =
      'Schedule both in the function, the second for the state that the first leads to. To repeat one, use every.';
    cursor.fail('NESTED_EVENT', span, 'An event cannot schedule another event.', suggestion);
  }
  const from = parseState(cursor);
  if (cursor.at([',', '@'])) cursor.expected('{ after the state', 'An event has one state. Write an event for each.');
  const guard = cursor.at('(') ? parseCondition(cursor) : undefined;
  const body = parseBlock(cursor, true);
  const to = parseNextState(cursor);
  return { kind: 'event', ...opening, series, from, guard, body, to, span: cursor.since(span) };
}

function parseSeries(cursor: Cursor): SeriesSyntax {
  const { span } = cursor.next();
  const period = parseExpression(cursor);
  const ends = cursor.at('times') ? 'times' : 'until';
  if (!cursor.accept(ends)) {
    const suggestion = 'A series must end, as in every 1M times 12, or every 1M until "2030-01-01".';
    cursor.expected('times or until after the period', hintAfterValue(cursor) ?? suggestion);
  }
  const bound = parseExpression(cursor);
  cursor.noteAddition('series', span);
  return { period, ends, bound };
}

function parseCondition(cursor: Cursor): ExpressionSyntax {
  const { span } = cursor.next();
  const condition = parseExpression(cursor);
  cursor.expect(')', 'to close the condition', hintAfterValue(cursor));
  cursor.noteAddition('condition', span);
  return condition;
}

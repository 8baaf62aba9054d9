import { quote } from '../../protocol/errors.js';
import { printableLines } from '../../protocol/words/text.js';
import type { Addition } from '../additions.js';
import { spanning, type Reporter, type Span } from '../diagnostic.js';
import type { DiagnosticCode } from '../error-codes.js';
import { characterHint, type Token } from './lexer.js';
import { LANGUAGE_LIMITS } from '../limits.js';
import type { Name } from './syntax.js';

/** Thrown, once a mistake is reported, to the nearest place from which the parser can go on. */
const ABANDONED = new Error('The parser left a construct that has a mistake');

/** What UTF-8, or a code page for another script, looks like when it is read as Windows-1252. */
const GARBLED = /\uFFFD|[ÂÃ][¡-¿]|â€|[À-ÿ][¡-ÿ]{4}/;

/** The parser's place among the tokens. */
export class Cursor {
  index = 0;
  /** Those read so far. */
  readonly additions: Addition[] = [];
  private readonly tokens: Token[] = [];
  /** By the index of the token that they precede. */
  private readonly comments = new Map<number, Token[]>();
  private readonly end: Token;
  private nesting = 0;
  private lastMistake = -1;

  constructor(
    tokens: readonly Token[],
    readonly reporter: Reporter,
  ) {
    for (const token of tokens) {
      this.inspect(token);
      if (token.kind !== 'comment') this.tokens.push(token);
      else if (this.comments.has(this.tokens.length)) this.comments.get(this.tokens.length)?.push(token);
      else this.comments.set(this.tokens.length, [token]);
    }
    this.end = this.tokens.at(-1) as Token;
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  next(): Token {
    const token = this.peek();
    if (token !== this.end) this.index++;
    return token;
  }

  get atEnd(): boolean {
    return this.peek() === this.end || this.reporter.isFull;
  }

  get atLineStart(): boolean {
    return this.index === 0 || this.peek(-1).span.endLine < this.peek().span.line;
  }

  /** Whether a token is one of these symbols or words. */
  at(values: string | readonly string[], ahead = 0): boolean {
    const { kind, value } = this.peek(ahead);
    return (
      (kind === 'symbol' || kind === 'name') && (typeof values === 'string' ? value === values : values.includes(value))
    );
  }

  accept(values: string | readonly string[]): boolean {
    const found = this.at(values);
    if (found) this.next();
    return found;
  }

  expect(symbol: string, purpose: string, suggestion?: string): void {
    if (!this.accept(symbol)) this.expected(`${symbol} ${purpose}`, suggestion);
  }

  name(what: string): Name {
    if (this.peek().kind !== 'name') this.expected(what);
    const { value, span } = this.next();
    return { text: value, span };
  }

  names(what: string): Name[] {
    const names = [this.name(what)];
    while (this.accept(',')) names.push(this.name(what));
    return names;
  }

  /** Notes an addition to standard Stipula, from `first` to the last token read. */
  noteAddition(kind: Addition['kind'], first: Span): void {
    this.additions.push({ kind, span: this.since(first) });
  }

  /** From `first` to the last token read. */
  since(first: Span): Span {
    return spanning(first, this.peek(-1).span);
  }

  commentsBefore(index: number): { comments: readonly Token[]; previous: Token | undefined; following: Token } {
    const comments = this.comments.get(index) ?? [];
    return { comments, previous: this.tokens[index - 1], following: this.tokens[index] ?? this.end };
  }

  /** One mistake a token: what else is wrong there follows from it. A token that is itself a mistake is the cause. */
  report(code: DiagnosticCode, span: Span, message: string, suggestion?: string): void {
    const [{ reporter }, found] = [this, this.peek()];
    if (this.index <= this.lastMistake) return;
    this.lastMistake = this.index;
    if (found.kind === 'unknown') {
      const hint = characterHint(found.value);
      reporter.error('UNEXPECTED_CHARACTER', found.span, `${quote(found.value)} is not part of Stipula.`, hint);
    } else if (found.kind === 'unclosed-text') {
      reporter.error('UNCLOSED_TEXT', found.span, 'This text has no closing quote.', 'Close it on the same line.');
    } else if (found.kind !== 'unclosed-comment') {
      reporter.error(code, span, message, suggestion);
    }
  }

  /** What is missing at the end of a line is reported there, not at whatever the next line starts with. */
  reportMissing(what: string, suggestion?: string): void {
    const found = this.peek();
    const { endLine, endColumn } = this.peek(-1).span;
    const span =
      this.atLineStart && this.index > 0 ? { line: endLine, column: endColumn, endLine, endColumn } : found.span;
    this.report('SYNTAX', span, `Expected ${what}, but found ${describeToken(found)}.`, suggestion);
  }

  expected(what: string, suggestion?: string): never {
    this.reportMissing(what, suggestion);
    throw ABANDONED;
  }

  fail(code: DiagnosticCode, span: Span, message: string, suggestion?: string): never {
    this.report(code, span, message, suggestion);
    throw ABANDONED;
  }

  /** Skips tokens without blaming the one at which it stops. */
  skipUntil(stop: () => boolean): void {
    while (!this.atEnd && !stop()) this.next();
    if (this.atEnd) this.lastMistake = this.index;
  }

  /** The result of `parse`, or nothing if it met a mistake. */
  attempt<T>(parse: () => T): T | undefined {
    const { nesting } = this;
    try {
      return parse();
    } catch (error) {
      if (error !== ABANDONED) throw error;
      this.nesting = nesting;
      return undefined;
    }
  }

  nested<T>(parse: () => T): T {
    if (++this.nesting > LANGUAGE_LIMITS.nesting) {
      this.fail('LIMIT_EXCEEDED', this.peek().span, `This is nested more than ${LANGUAGE_LIMITS.nesting} deep.`);
    }
    const result = parse();
    this.nesting--;
    return result;
  }

  private inspect({ kind, value, span }: Token): void {
    const { reporter } = this;
    const limit = kind === 'name' ? LANGUAGE_LIMITS.nameLength : LANGUAGE_LIMITS.literalLength;
    if (kind === 'unclosed-comment') {
      reporter.error('UNCLOSED_COMMENT', span, 'This comment never ends.', 'Close it with */.');
    } else if (kind !== 'comment' && kind !== 'unclosed-text' && value.length > limit) {
      reporter.error('LIMIT_EXCEEDED', span, `This ${kind} has ${value.length} characters; the most is ${limit}.`);
    } else if ((kind === 'comment' || kind === 'text') && printableLines(value) !== value) {
      const message = `This ${kind} holds an invisible character, so it may not read as it is shown.`;
      reporter.warn('INVISIBLE_CHARACTER', span, message);
    } else if ((kind === 'comment' || kind === 'text') && GARBLED.test(value)) {
      const message = `This ${kind} looks garbled, as if the file were in another encoding than it was read in.`;
      reporter.warn('GARBLED_TEXT', span, message, 'Save the file as UTF-8.');
    }
  }
}

export function describeToken({ kind, value }: Token): string {
  if (kind === 'end') return 'the end of the file';
  return kind === 'text' ? `the text ${quote(value)}` : quote(value);
}

import type { Span } from '../diagnostic.js';
import { LANGUAGE_LIMITS } from '../limits.js';

/** `unclosed-*` and `unknown` are mistakes, which the parser reports. Keywords are names. */
export type TokenKind =
  | 'name'
  | 'number'
  | 'duration'
  | 'text'
  | 'symbol'
  | 'comment'
  | 'unclosed-text'
  | 'unclosed-comment'
  | 'unknown'
  | 'end';

export interface Token {
  kind: TokenKind;
  /** The plain spelling: `-o` for `⊸`, a name in NFKC, text without its quotes, a comment with its marks. */
  value: string;
  /** Offsets in the source. */
  start: number;
  end: number;
  span: Span;
}

type Lexeme = Pick<Token, 'kind' | 'value' | 'end'>;

const NAME_PART = String.raw`[\p{L}\p{Nl}\p{M}\p{Nd}_\u00AD\u200C\u200D]`;
const DASH = '[-−–‐‑—]';
// With the invisible characters that come along when text is copied from a web page.
const SPACE = /[\s\u00AD\u200B\u200E\u200F\u2060]*/y;
const NAME = new RegExp(String.raw`[\p{L}\p{Nl}_]${NAME_PART}*`, 'uy');
const NUMBER = new RegExp(String.raw`(?:\d+(?:\.\d+)?|\.\d+)(${NAME_PART}*)`, 'uy');
const LINE_COMMENT = /\/\/[^\n]*/y;
const NO_BREAK_SPACES = /[\u00A0\u2007\u202F]/g;

/** Each symbol with the ways in which papers and word processors print it, longest first. */
const SYMBOLS = Object.entries({
  '==>': '==>',
  '=>': '=>|=?⇒|⟹',
  '->': `${DASH}>|${DASH}?→|⟶`,
  '-o': `${DASH}o(?!${NAME_PART})|${DASH}[○◦∘]|${DASH}?⊸`,
  '>>': '>>|[≫»]',
  '==': '==',
  '!=': '!=|≠|=\u0338',
  '<=': '<=|[≤⩽]',
  '>=': '>=|[≥⩾]',
  '&&': '&&|∧',
  '||': String.raw`\|\||∨`,
  '!': '[!¬]',
  '-': DASH,
  '*': '[*×∗·]',
  '/': '[/÷]',
  '~': '[~∼]',
  '=': '=',
  '<': '<',
  '>': '>',
}).map(([value, forms]) => ({ value, pattern: new RegExp(forms, 'uy') }));
const PUNCTUATION = '{}()[]@:,;+^';

/**
 * Text up to the quote that closes it. An apostrophe inside a word does not close curly single quotes. A form that a
 * later one can stand in for stops at its own opening quotes, or each text on a line would read the whole line.
 */
const QUOTED = [
  /"([^"\n]*)"/y,
  /'([^'\n]*)'/y,
  /[“”„]([^“”„\n]*)[“”]/y,
  /[‘’‚]([^‘’‚\n]*(?:’(?=\p{L})[^‘’‚\n]*)*)[‘’]/uy,
  /«([^«»\n]*)»/y,
  // A word processor curls only the quote that was typed in it.
  /["“”„]([^"“”\n]*)["“”]/y,
  /['‘’‚]([^'‘’\n]*)['‘’]/y,
];
const UNCLOSED_TEXT = /["'“”„‘’‚«][^\n]*/y;
const QUOTES = `"'“”„‘’‚«`;

/** Any text splits into tokens, the last of which is `end`. Lines must end with `\n`. */
export function tokenize(source: string): Token[] {
  const tokens: Token[] = [];
  let offset = 0;
  let line = 1;
  let lineStart = 0;
  const moveTo = (target: number): number => {
    for (; offset < target; offset++) {
      if (source[offset] !== '\n') continue;
      line++;
      lineStart = offset + 1;
    }
    return offset - lineStart + 1;
  };
  for (;;) {
    const column = moveTo(endOf(SPACE, source, offset));
    const start = offset;
    const firstLine = line;
    const { kind, value, end } = readLexeme(source, start);
    const endColumn = moveTo(end);
    tokens.push({ kind, value, start, end, span: { line: firstLine, column, endLine: line, endColumn } });
    if (kind === 'end') return tokens;
  }
}

function readLexeme(source: string, at: number): Lexeme {
  if (at === source.length) return { kind: 'end', value: '', end: at };
  if (PUNCTUATION.includes(source.charAt(at))) return { kind: 'symbol', value: source.charAt(at), end: at + 1 };
  const lexeme = readWord(source, at) ?? readComment(source, at) ?? readText(source, at) ?? readSymbol(source, at);
  if (lexeme) return lexeme;
  const value = String.fromCodePoint(source.codePointAt(at) ?? 0);
  return { kind: 'unknown', value, end: at + value.length };
}

function readWord(source: string, at: number): Lexeme | undefined {
  const name = source.slice(at, endOf(NAME, source, at));
  if (name) {
    const value = plainName(name);
    return {
      kind: value === undefined ? 'unknown' : value === '_' ? 'symbol' : 'name',
      value: value ?? name,
      end: at + name.length,
    };
  }
  const number = matchAt(NUMBER, source, at);
  return number && { kind: number[1] ? 'duration' : 'number', value: number[0], end: at + number[0].length };
}

/** Names that look alike are one name. A few letters decompose into what is no name, such as a space. */
function plainName(name: string): string | undefined {
  if (/^\w+$/.test(name)) return name;
  const plain = normalized(name, 'NFKC').replace(/\p{Default_Ignorable_Code_Point}/gu, '');
  return plain !== '' && endOf(NAME, plain, 0) === plain.length ? plain : undefined;
}

/** Normalising can take quadratic time, and what is this long will be refused anyway. */
function normalized(text: string, form: string): string {
  return text.length > LANGUAGE_LIMITS.literalLength ? text : text.normalize(form);
}

function readComment(source: string, at: number): Lexeme | undefined {
  if (source.startsWith('/*', at)) {
    const close = source.indexOf('*/', at + 2);
    if (close < 0) return { kind: 'unclosed-comment', value: source.slice(at), end: source.length };
    return { kind: 'comment', value: source.slice(at, close + 2), end: close + 2 };
  }
  const end = endOf(LINE_COMMENT, source, at);
  return end > at ? { kind: 'comment', value: source.slice(at, end), end } : undefined;
}

function readText(source: string, at: number): Lexeme | undefined {
  if (!QUOTES.includes(source.charAt(at))) return undefined;
  for (const pattern of QUOTED) {
    const [whole, inside = ''] = matchAt(pattern, source, at) ?? [];
    if (whole)
      return { kind: 'text', value: normalized(inside.replace(NO_BREAK_SPACES, ' '), 'NFC'), end: at + whole.length };
  }
  const end = endOf(UNCLOSED_TEXT, source, at);
  return { kind: 'unclosed-text', value: source.slice(at, end), end };
}

function readSymbol(source: string, at: number): Lexeme | undefined {
  for (const { value, pattern } of SYMBOLS) {
    const end = endOf(pattern, source, at);
    if (end > at) return { kind: 'symbol', value, end };
  }
  return undefined;
}

/** Where a sticky pattern's match ends, which is where it starts if there is none. */
function endOf(pattern: RegExp, source: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(source) ? pattern.lastIndex : at;
}

function matchAt(pattern: RegExp, source: string, at: number): RegExpExecArray | undefined {
  pattern.lastIndex = at;
  return pattern.exec(source) ?? undefined;
}

export const AMOUNT_HINT =
  'Write an amount as a plain number. Its asset is named in the agreement, or as in assets deposit:EUR.';

const CHARACTER_HINTS = new Map([
  ['&', 'Write && for "and".'],
  ['|', 'Write || for "or".'],
  ['%', 'Write a percentage as a fraction: 0.2 * price.'],
  ['#', 'A comment starts with //.'],
  ['\uFFFD', 'The file is damaged, or in an encoding other than UTF-8, UTF-16 or Windows-1252.'],
]);

export function characterHint(character: string): string | undefined {
  return /\p{Sc}/u.test(character) ? AMOUNT_HINT : CHARACTER_HINTS.get(character);
}

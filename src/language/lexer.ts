import type { Span } from './diagnostic.js';
import { LANGUAGE_LIMITS } from './limits.js';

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
});
const SYMBOL = new RegExp(`${SYMBOLS.map(([, forms]) => `(${forms})`).join('|')}|[=<>]`, 'uy');
const PUNCTUATION = '{}()[]@:,;+^';

/** Text up to the quote that closes it. An apostrophe inside a word does not close curly single quotes. */
const QUOTED = [
  /"([^"\n]*)"/y,
  /'([^'\n]*)'/y,
  /[“”„]([^“”\n]*)[“”]/y,
  /[‘’‚]([^‘’\n]*(?:’(?=\p{L})[^‘’\n]*)*)[‘’]/uy,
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
  let [offset, line, lineStart] = [0, 1, 0];
  const moveTo = (target: number): number => {
    for (; offset < target; offset++) if (source[offset] === '\n') [line, lineStart] = [line + 1, offset + 1];
    return offset - lineStart + 1;
  };
  while (tokens.at(-1)?.kind !== 'end') {
    const column = moveTo(offset + (matchAt(SPACE, source, offset)?.[0].length ?? 0));
    const [start, firstLine] = [offset, line];
    const { kind, value, end } = readLexeme(source, start);
    const endColumn = moveTo(end);
    tokens.push({ kind, value, start, end, span: { line: firstLine, column, endLine: line, endColumn } });
  }
  return tokens;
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
  const name = matchAt(NAME, source, at)?.[0];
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
  return matchAt(NAME, plain, 0)?.[0] === plain ? plain : undefined;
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
  const value = matchAt(LINE_COMMENT, source, at)?.[0];
  return value === undefined ? undefined : { kind: 'comment', value, end: at + value.length };
}

function readText(source: string, at: number): Lexeme | undefined {
  if (!QUOTES.includes(source.charAt(at))) return undefined;
  for (const pattern of QUOTED) {
    const [whole, inside = ''] = matchAt(pattern, source, at) ?? [];
    if (whole)
      return { kind: 'text', value: normalized(inside.replace(NO_BREAK_SPACES, ' '), 'NFC'), end: at + whole.length };
  }
  const value = matchAt(UNCLOSED_TEXT, source, at)?.[0] ?? '';
  return { kind: 'unclosed-text', value, end: at + value.length };
}

function readSymbol(source: string, at: number): Lexeme | undefined {
  const match = matchAt(SYMBOL, source, at);
  if (!match) return undefined;
  const value = SYMBOLS.find((_, index) => match[index + 1] !== undefined)?.[0] ?? match[0];
  return { kind: 'symbol', value, end: at + match[0].length };
}

function matchAt(pattern: RegExp, source: string, at: number): RegExpExecArray | undefined {
  pattern.lastIndex = at;
  return pattern.exec(source) ?? undefined;
}

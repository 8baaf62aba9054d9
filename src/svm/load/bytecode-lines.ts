// Bytecode text to lines of words, without comments.
import { quote, StipulaError } from '../../protocol/errors.js';
import { SVM_LIMITS } from '../limits.js';

export interface Line {
  number: number;
  /** A text in quotes keeps them, and its escapes. */
  words: [string, ...string[]];
}

const MAX_WORDS = 6;
const BLANKS = ' \t\u00a0\ufeff';
/** A line's end, a blank, or the start of a comment. */
const WORD_END = new RegExp(`[\\n\\r${BLANKS}]|/[/*]`, 'g');
// Listed, because Unicode classes change with the runtime: spaces, and invisible or direction-changing marks.
const HIDDEN = String.raw`\u00ad\u061c\u1680\u180e\u2000-\u200b\u200e\u200f\u2028-\u202f\u205f-\u206f\u3000\ufeff`;
const NOT_IN_A_NAME = new RegExp(String.raw`[^\w\u00a1-\uffff]|[${HIDDEN}]`);
const UNPRINTABLE = new RegExp(String.raw`[^ -~\u00a1-\uffff]|[${HIDDEN}]`, 'g');
const LONE_SURROGATE = /[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/;

export function refuse(line: Pick<Line, 'number'>, cause: string): never {
  throw new StipulaError('INVALID_BYTECODE', `Bytecode line ${line.number}: ${cause}`);
}

function isLineEnd(character: string | undefined): boolean {
  return character === '\n' || character === '\r' || character === undefined;
}

function endOfText(text: string, start: number, number: number): number {
  for (let at = start + 1; !isLineEnd(text[at]); at++) {
    if (text[at] === '"') return at + 1;
    if (text[at] === '\\' && !isLineEnd(text[at + 1])) at++;
  }
  return refuse({ number }, 'a text has no closing quote. Write a line break inside it as \\n.');
}

function endOfWord(text: string, start: number): number {
  WORD_END.lastIndex = start;
  return WORD_END.exec(text)?.index ?? text.length;
}

export function readLines(text: string): Line[] {
  if (text.length > SVM_LIMITS.bytecodeLength) {
    refuse({ number: 1 }, `the bytecode is longer than ${SVM_LIMITS.bytecodeLength} characters.`);
  }
  const lines: Line[] = [];
  let number = 1;
  let commentEnd = 0;
  for (let at = 0; at < text.length;) {
    if (isLineEnd(text[at])) {
      at += text.startsWith('\r\n', at) ? 2 : 1;
      number++;
    } else if (at < commentEnd || BLANKS.includes(text.charAt(at))) {
      at++;
    } else if (text.startsWith('//', at)) {
      while (!isLineEnd(text[at])) at++;
    } else if (text.startsWith('/*', at)) {
      commentEnd = text.indexOf('*/', at + 2) + 2;
      if (commentEnd < 2) refuse({ number }, 'a comment has no closing */.');
    } else {
      const end = text[at] === '"' ? endOfText(text, at, number) : endOfWord(text, at);
      addWord(lines, number, text.slice(at, end));
      at = end;
    }
  }
  return lines;
}

function addWord(lines: Line[], number: number, word: string): void {
  if (LONE_SURROGATE.test(word)) refuse({ number }, 'it holds half a character. Save the file as UTF-8.');
  const last = lines.at(-1);
  if (last?.number === number) {
    if (last.words.push(word) > MAX_WORDS) {
      refuse(last, 'it has too many words. Write one instruction a line, lists without spaces, and text in quotes.');
    }
  } else if (lines.push({ number, words: [word] }) > SVM_LIMITS.bytecodeLines) {
    refuse({ number }, `the bytecode has more than ${SVM_LIMITS.bytecodeLines} lines.`);
  }
}

/** The words after the first, which must number from `least` to `most`. */
export function operandsOf(line: Line, form: string, least: number, most = least): string[] {
  const operands = line.words.slice(1);
  return operands.length >= least && operands.length <= most ? operands : refuse(line, `write it as ${form}`);
}

export function readName(line: Line, word: string | undefined = '', hint = ''): string {
  if (word.startsWith(':')) refuse(line, `the placeholder ${quote(word)} can only be pushed in args:.`);
  if (word === '' || NOT_IN_A_NAME.test(word)) refuse(line, `${quote(word)} is not a name.${hint}`);
  // Names become members of requests and of stored records, and JavaScript gives this member another meaning.
  if (word === '__proto__') refuse(line, 'the name __proto__ is reserved. Choose another.');
  if (word.length > SVM_LIMITS.nameLength) refuse(line, `a name is longer than ${SVM_LIMITS.nameLength} characters.`);
  return word;
}

function parseQuoted(line: Line, word: string): string {
  try {
    return JSON.parse(word) as string;
  } catch {
    return refuse(line, 'a text in quotes is a JSON string. Escape \\, quotes and control characters in it.');
  }
}

/** A bare word, or a JSON string. */
export function readText(line: Line, word: string): string {
  const text = word.startsWith('"') ? parseQuoted(line, word) : word;
  if (LONE_SURROGATE.test(text)) refuse(line, 'a text holds half a character.');
  return text;
}

const MAX_QUOTATION_LENGTH = 300;

/** A piece of the source, made fit to stand in an error. */
export function readQuotation(line: Line, word: string): string {
  const text = readText(line, word).replace(UNPRINTABLE, ' ');
  if (text.length <= MAX_QUOTATION_LENGTH) return text;
  return `${text.slice(0, MAX_QUOTATION_LENGTH).replace(/[\ud800-\udbff]$/, '')}...`;
}

export function readLineNumber(line: Line, word = ''): number {
  return /^[1-9]\d{0,8}$/.test(word) ? Number(word) : refuse(line, `${quote(word)} is not a line number.`);
}

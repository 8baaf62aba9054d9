// One line of a scenario, split into words and matched against the form of a step.
import { quote } from '../protocol/errors.js';
import type { Argument } from '../protocol/values/value.js';
import { scenarioError } from './error-codes.js';
import type { Match } from './steps.js';

export interface Word {
  /** Without its quotes. */
  text: string;
  quoted: boolean;
  /** Whether a space comes before it. */
  apart: boolean;
}

/** A comma between digits stays in its word, so `1,500` is refused for what it is. */
const WORD =
  /(\s*)(?:\/\/.*|("(?:[^"\\]|\\.)*")|[“”„]((?:[^“”\\]|\\.)*)[“”]|['‘](.*?)['’](?=[\s,]|$)|([,=]|(?:[^\s,="“”„]|(?<=\d),(?=\d))+))/sy;
const TAKES_THE_REST = ['VALUE', 'DATE', 'DATES', 'DURATION'];

export function splitWords(line: string): Word[] {
  const words: Word[] = [];
  const text = line.trim().replace(/[\u00A0\u2007\u202F]/g, ' ');
  for (WORD.lastIndex = 0; WORD.lastIndex < text.length;) {
    const match = WORD.exec(text);
    if (!match) throw scenarioError('BAD_VALUE', 'A text has no closing quote.');
    const [, space, straight, curly, single, bare] = match;
    const inside = straight?.slice(1, -1) ?? curly;
    const word = inside === undefined ? (single ?? bare) : unescaped(inside);
    if (word !== undefined) words.push({ text: word.normalize(), quoted: bare === undefined, apart: space !== '' });
  }
  return words;
}

/** JSON's escapes. Any other backslash stands for itself. */
function unescaped(text: string): string {
  return text.replace(/\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/g, (escape) => JSON.parse(`"${escape}"`) as string);
}

export function matchForm(template: string, words: readonly Word[]): Match | undefined {
  const match: Match = { words: [], rest: '', names: [], values: new Map() };
  const parts = template.split(' ');
  for (const [index, part] of parts.entries()) {
    const [word, rest] = [words[index], words.slice(index)];
    if (!word) return undefined;
    if (TAKES_THE_REST.includes(part)) return { ...match, rest: joined(rest) };
    if (part === 'NAMES') return { ...match, names: rest.filter((each) => !is(each, ',')).map(nameOf) };
    if (part === 'NAME=VALUE') return { ...match, values: readValues(rest) };
    if (word.quoted || (part === 'CODE' && !/^[A-Z_]+$/.test(word.text))) return undefined;
    if (part === part.toUpperCase()) match.words.push(nameOf(word));
    else if (!is(word, part)) return undefined;
  }
  return words.length === parts.length ? match : undefined;
}

export function is(word: Word | undefined, keyword: string): boolean {
  return word?.quoted === false && word.text.toLowerCase() === keyword;
}

/** As the compiler spells names. */
function nameOf({ text }: Word): string {
  return text.normalize('NFKC');
}

function joined(words: readonly Word[]): string {
  if (words.length > 1 && words.some(({ quoted }) => quoted)) {
    throw scenarioError('BAD_VALUE', 'Something stands beside a quoted text. Put the whole value in the quotes.');
  }
  return words.map(({ text, apart }, index) => (apart && index > 0 ? ` ${text}` : text)).join('');
}

/** A value runs up to the next `name =`, so it may hold spaces and commas. */
function readValues(words: readonly Word[]): Map<string, Argument> {
  const starts = words.flatMap((_, index) => (is(words[index + 1], '=') ? [index] : []));
  if (starts[0] !== 0) throw scenarioError('BAD_VALUE', 'Give each value with its name, as in price = 12.50.');
  const values = new Map<string, Argument>();
  for (const [index, start] of starts.entries()) {
    const next = starts[index + 1];
    const [named, , ...value] = words.slice(start, next);
    const name = named ? nameOf(named) : '';
    if (next !== undefined && (is(value.at(-1), ',') || is(value.at(-1), 'and'))) value.pop();
    if (value.length === 0) throw scenarioError('BAD_VALUE', `${quote(name)} has no value. Empty text is "".`);
    if (values.has(name)) throw scenarioError('BAD_VALUE', `${quote(name)} is given twice.`);
    const text = joined(value);
    values.set(name, !value[0]?.quoted && (text === 'true' || text === 'false') ? text === 'true' : text);
  }
  return values;
}

import { protocolError } from '../error-codes.js';
import { messageOf, quote } from '../errors.js';
import { LIMITS } from '../limits.js';
import { sortedEntries } from './order.js';

export type Json = string | number | boolean | null | Json[] | { [name: string]: Json };

const LONE_SURROGATE = /[\ud800-\udfff]/u;

export function isWellFormed(text: string): boolean {
  return !LONE_SURROGATE.test(text);
}

function assertWellFormed(text: string): void {
  if (!isWellFormed(text)) throw protocolError('INVALID_JSON', 'A string holds half of a Unicode character.');
}

/** RFC 8785, for values whose numbers are safe integers. Members that are undefined are left out. */
export function canonicalJson(value: unknown): string {
  // JSON.stringify is much quicker than joining pieces, and its text is one flat string that is cheap to hash and keep.
  const sorted = sortMembers(value, 0);
  const text = sorted === UNSORTABLE ? undefined : JSON.stringify(sorted);
  // It would escape half of a character, where RFC 8785 refuses it.
  return text === undefined || text.includes('\\ud') ? spellOut(value, 0) : text;
}

const UNSORTABLE = Symbol();

/** An object lists members named like numbers first, whatever their order, and treats these two names specially. */
const isSpecialName = (name: string): boolean =>
  (name >= '0' && name < ':') || name === '__proto__' || name === 'toJSON';

/** Copies only what is out of order. */
function sortMembers(value: unknown, depth: number): unknown {
  if (isScalar(value, depth)) return value;
  if (Array.isArray(value)) {
    let items: unknown[] = value;
    for (let index = 0; index < value.length; index++) {
      const item = sortMembers(value[index], depth + 1);
      if (item === UNSORTABLE) return UNSORTABLE;
      if (item !== value[index]) (items = items === value ? items.slice() : items)[index] = item;
    }
    return items;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return UNSORTABLE;
  const original = value as Record<string, unknown>;
  const names = Object.keys(original);
  let object = original;
  if (!isAscending(names)) {
    object = {};
    names.sort();
  }
  const isCopy = object !== original;
  for (const name of names) {
    const member = original[name];
    if (member === undefined) continue;
    if (isSpecialName(name)) return UNSORTABLE;
    const sorted = typeof member === 'string' ? member : sortMembers(member, depth + 1);
    if (sorted === UNSORTABLE) return UNSORTABLE;
    if (isCopy || sorted !== member) (object = object === original ? { ...original } : object)[name] = sorted;
  }
  return object;
}

function isAscending(names: string[]): boolean {
  for (let index = 1; index < names.length; index++) if ((names[index] ?? '') < (names[index - 1] ?? '')) return false;
  return true;
}

function spellOut(value: unknown, depth: number): string {
  if (typeof value === 'string') assertWellFormed(value);
  if (isScalar(value, depth)) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${Array.from(value, (item) => spellOut(item, depth + 1)).join(',')}]`;
  const members = sortedEntries(value as Record<string, unknown>).filter(([, member]) => member !== undefined);
  return `{${members.map(([name, member]) => `${spellOut(name, 0)}:${spellOut(member, depth + 1)}`).join(',')}}`;
}

/** False for an array or object. Throws for what canonical JSON cannot hold. */
function isScalar(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true;
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value)) throw inexactNumber(String(value));
    return true;
  }
  if (typeof value !== 'object') throw protocolError('INVALID_JSON', `JSON has no value of type ${typeof value}.`);
  if (depth >= LIMITS.jsonDepth) throw tooDeep();
  return false;
}

/** Reads JSON from a stranger, refusing whatever another parser could read differently. */
export function parseJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw protocolError('INVALID_JSON', `This is not valid JSON: ${messageOf(error)}.`);
  }
  assertWellFormed(text);
  assertUnambiguous(text);
  return value;
}

const NUMBER = /[-+.\deE]+/y;
const COLON_FOLLOWS = /\s*:/y;

/** Walks text that is already known to be JSON. */
function assertUnambiguous(text: string): void {
  const open: (Set<string> | undefined)[] = [];
  for (let at = 0; at < text.length; at++) {
    const char = text.charAt(at);
    if (char === '"') {
      const end = closingQuote(text, at);
      const raw = text.slice(at + 1, end);
      const string = raw.includes('\\') ? unescape(raw) : raw;
      COLON_FOLLOWS.lastIndex = end + 1;
      if (COLON_FOLLOWS.test(text)) addMember(open.at(-1), string);
      at = end;
    } else if (char === '{' || char === '[') {
      if (open.push(char === '{' ? new Set() : undefined) > LIMITS.jsonDepth) throw tooDeep();
    } else if (char === '}' || char === ']') {
      open.pop();
    } else if (char === '-' || (char >= '0' && char <= '9')) {
      NUMBER.lastIndex = at;
      const literal = NUMBER.exec(text)?.[0] ?? char;
      if (!/^-?\d+(\.0+)?$/.test(literal) || !Number.isSafeInteger(Number(literal))) throw inexactNumber(literal);
      at += literal.length - 1;
    }
  }
}

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); ; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at;
  }
}

function unescape(raw: string): string {
  const string = JSON.parse(`"${raw}"`) as string;
  assertWellFormed(string);
  return string;
}

function addMember(members: Set<string> | undefined, name: string): void {
  if (members?.has(name)) throw protocolError('INVALID_JSON', `The member ${quote(name)} is given twice.`);
  if (name === '__proto__') throw protocolError('INVALID_JSON', 'A member cannot be named __proto__.');
  members?.add(name);
}

function tooDeep(): Error {
  return protocolError('INVALID_JSON', `The JSON is nested more than ${LIMITS.jsonDepth} deep.`);
}

function inexactNumber(literal: string): Error {
  const message = `A JSON number with a fraction or over 15 digits may lose digits. Write it as text: ${quote(literal)}.`;
  return protocolError('INVALID_JSON', message);
}

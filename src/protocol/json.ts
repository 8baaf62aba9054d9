import { protocolError } from './error-codes.js';
import { messageOf, quote } from './errors.js';
import { LIMITS } from './limits.js';

export type Json = string | number | boolean | null | Json[] | { [name: string]: Json };

const LONE_SURROGATE = /[\ud800-\udfff]/u;
const NEEDS_ESCAPE = /[^ !#-[\]-\ud7ff\ue000-\uffff]/;

/** Text that is not has no UTF-8 of its own, and so shares its hash with other text. */
export function isWellFormed(text: string): boolean {
  return !LONE_SURROGATE.test(text);
}

function assertWellFormed(text: string): void {
  if (!isWellFormed(text)) throw protocolError('INVALID_JSON', 'A string holds half of a Unicode character.');
}

function canonicalString(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return `"${text}"`;
  assertWellFormed(text);
  return JSON.stringify(text);
}

/** RFC 8785, for values whose numbers are safe integers. Members that are undefined are left out. */
export function canonicalJson(value: unknown, depth = 0): string {
  if (typeof value === 'string') return canonicalString(value);
  if (typeof value === 'boolean' || value === null) return String(value);
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value)) throw inexactNumber(String(value));
    return String(value);
  }
  if (typeof value !== 'object') throw protocolError('INVALID_JSON', `JSON has no value of type ${typeof value}.`);
  if (depth >= LIMITS.jsonDepth) throw tooDeep();
  let text = '';
  if (Array.isArray(value)) {
    for (const item of value) text += (text && ',') + canonicalJson(item, depth + 1);
    return `[${text}]`;
  }
  for (const name of Object.keys(value).sort()) {
    const member = (value as Record<string, unknown>)[name];
    if (member !== undefined) text += `${text && ','}${canonicalString(name)}:${canonicalJson(member, depth + 1)}`;
  }
  return `{${text}}`;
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

// Why a call is refused, in words that a party can act on. They reach receipts, so they depend on the inputs alone.
import { quote } from '../../protocol/errors.js';
import { trap } from '../error-codes.js';
import type { Interpreter, Note } from './interpreter.js';
import type { Meter } from '../meter.js';
import { listNames, suggestName } from '../name-lists.js';
import { isAsset, showScalar } from '../values/operand.js';
import type { ContractFunction, Guard, Program } from '../program.js';

const MAX_QUOTED_GUARDS = 4;
const MAX_QUOTED_NOTES = 12;

export interface FalseGuard {
  guard: Guard;
  run: Interpreter;
}

export function isOpenIn({ states }: ContractFunction, state: string): boolean {
  return states === undefined || states.includes(state);
}

export function isOpenTo({ callers }: ContractFunction, roles: readonly string[]): boolean {
  return roles.some((role) => callers === undefined || callers.includes(role));
}

export function refuseUnknownFunction({ functionsByName }: Program, name: string, meter: Meter): never {
  const hint = suggestName(name, [...functionsByName.keys()], 'It has', meter);
  return trap('UNKNOWN_FUNCTION', `The contract has no function named ${quote(name)}.${hint}`);
}

function listStates(overloads: readonly ContractFunction[]): string {
  return listNames(
    overloads.flatMap(({ states }) => states ?? []).map((state) => `@${state}`),
    'or',
  );
}

/** For a call that no overload allows to these roles in this state. */
export function refuseStateOrParty(
  program: Program,
  overloads: readonly ContractFunction[],
  state: string,
  roles: readonly string[],
): never {
  const openNow = overloads.filter((each) => isOpenIn(each, state));
  const theirs = overloads.filter((each) => isOpenTo(each, roles));
  if (openNow.length === 0) {
    const states = listStates(theirs.length > 0 ? theirs : overloads);
    trap('WRONG_STATE', `It can be called in ${states}, and the contract is in @${state}.`);
  }
  const allowed = listNames(
    openNow.flatMap(({ callers }) => callers ?? program.parties),
    'or',
  );
  const later = theirs.length > 0 ? ` ${listNames(roles)} can call it in ${listStates(theirs)}.` : '';
  const stranger = roles.length === 0 ? ' The caller is not a party to this contract.' : '';
  return trap('WRONG_PARTY', `In @${state} only ${allowed} can call it.${later}${stranger}`);
}

function quoteGuard({ guard: { text, line, sourceLine }, run }: FalseGuard): string[] {
  const show = ({ text, value }: Note): string =>
    `${text} is ${isAsset(value) ? run.workspace.showHolding(value) : showScalar(value)}`;
  const values = [...new Set(run.notes.slice(-MAX_QUOTED_NOTES).map(show))].join('; ');
  const quoted = sourceLine ?? text;
  if (line === undefined) return values ? [`  ${values}`] : [];
  const margin = `  ${line} | `;
  const column = margin.length + Math.max(0, quoted?.indexOf(text ?? '') ?? 0);
  return [`${margin}${quoted ?? ''}`, ...(values ? [' '.repeat(column) + values] : [])];
}

export function refuseFalseGuards(guards: readonly FalseGuard[]): never {
  const cause = guards.length === 1 ? 'Its condition is false.' : 'None of its conditions holds.';
  return trap('GUARD_FAILED', [cause, ...guards.slice(0, MAX_QUOTED_GUARDS).flatMap(quoteGuard)].join('\n'));
}

/** Joins a cause to its subject with a colon. A cause that starts with a user's name keeps its case. */
export function afterColon(subject: string, cause: string): string {
  const startsWithWord = /^(?:A|An|How|In|It|Its|No|None|Only|The|This) /.test(cause);
  return `${subject}: ${startsWithWord ? cause.charAt(0).toLowerCase() + cause.slice(1) : cause}`;
}

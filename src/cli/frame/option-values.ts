import { readNodeUrl, whyNotNodeUrl } from '../../client/connection/node-url.js';
import { quote } from '../../protocol/errors.js';
import { inputError } from '../../system/error-codes.js';

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
const TIMEOUT_UNITS_MS: Record<string, number> = { ms: 1, s: 1_000, m: 60_000, h: 3_600_000 };

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^\d{1,16}$/.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
    throw inputError('USAGE', `${quote(text)} is not a whole number ${range}.`);
  };
}

export function parseTimeoutMs(text: string): number {
  const [, count, unit = 's'] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h)?$/.exec(text) ?? [];
  const ms = Math.ceil(Number(count) * (TIMEOUT_UNITS_MS[unit] ?? NaN));
  if (ms > 0) return Math.min(ms, LONGEST_TIMEOUT_MS);
  throw inputError('USAGE', `${quote(text)} is not a time to wait. Give seconds, as in 30, or a unit, as in 2m.`);
}

export function parseNodeUrl(text: string): string {
  const url = readNodeUrl(text);
  if (url) return url;
  throw inputError('USAGE', whyNotNodeUrl(text));
}

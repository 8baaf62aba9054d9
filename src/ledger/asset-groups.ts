import { quote } from '../protocol/errors.js';
import { didYouMean } from '../protocol/words/nearest-name.js';
import { own } from '../protocol/values/value.js';
import type { AssetGroup } from '../svm/program.js';
import { ledgerError } from './error-codes.js';

/** In an agreement's `assets`, the name that covers every group that nothing else names. */
export const ALL_OTHER_GROUPS = '*';

/** The symbol of each asset group: the one that the contract fixes, or else the one that the agreement names. */
export function symbolsOfGroups(groups: readonly AssetGroup[], named: Readonly<Record<string, string>> = {}): string[] {
  const members = new Set(groups.flatMap((group) => group.members));
  const unknown = Object.keys(named).find((name) => name !== ALL_OTHER_GROUPS && !members.has(name));
  if (unknown !== undefined) {
    throw invalid(`The contract has no asset or asset parameter ${quote(unknown)}.${didYouMean(unknown, members)}`);
  }
  return groups.map((group) => {
    const [first = ''] = group.members;
    const claims = [group.symbol, ...group.members.map((member) => own(named, member))];
    const [symbol = own(named, ALL_OTHER_GROUPS), other] = new Set(claims.filter((claim) => claim !== undefined));
    if (symbol === undefined) throw invalid(`The agreement must say which asset ${first} holds, as in ${first}=EUR.`);
    if (other !== undefined) {
      const fixed = group.symbol === undefined ? '' : `, which the contract fixes,`;
      throw invalid(`${first} and what moves to or from it cannot hold both ${symbol}${fixed} and ${other}.`);
    }
    return symbol;
  });
}

function invalid(message: string): Error {
  return ledgerError('INVALID_ASSETS', message);
}

// What a checked record shows and what it does not, in the same words for the command and the page.
import { counted, listInWords } from '../../protocol/words/english.js';
import type { ProvenRecord } from '../../shapes/proofs.js';
import type { HistoryEntry } from '../../shapes/views.js';
import { splitAmount } from '../../protocol/values/decimal.js';
import { printable } from '../../protocol/words/text.js';
import { loadProgram } from '../../svm/load/loader.js';
import { originOf, type AssetOrigin } from './asset-origin.js';
import type { RecordProgress } from '../proofs/record-progress.js';
import { paymentInWords, timeInWords } from './wording.js';

export const GENUINE = "The record is genuine: the chain's validators vouch for every step and call in it.";

export const DEVELOPMENT_CHAIN =
  'This is a development chain: anyone can move its clock, and can sign as its well-known accounts.';

export function describeCoverage({ summary, history, proof }: ProvenRecord): string[] {
  const steps =
    `The steps are complete up to block ${summary.height}, ${timeInWords(proof.header.time, proof.instance.calendar)}: ` +
    `it has ${history.length}, and proves that there was no other. It says nothing of what came later.`;
  if (!summary.failed_calls) {
    return [
      steps,
      'Failed calls, such as a refused payment, are left out, and so is who issued its assets: it has the format of ' +
        'release 1. To get them, export it again in format 2, from a node of a later release.',
    ];
  }
  const { count, cut_short } = summary.failed_calls;
  const held =
    count === 0 ? 'no failed call of a party' : `${counted(count, 'failed call')} of the parties, each proved`;
  const roles = Object.keys(summary.parties).filter((role) => cut_short.includes(summary.parties[role] ?? ''));
  return [
    steps,
    `It has ${held}. Nothing proves that there was no other: the node, or whoever passed the file on, could leave ` +
      'one out. To be surer, export it yourself from a node that you trust.',
    ...(roles.length > 0
      ? [
          `The failed calls of ${printable(listInWords(roles))} reach a record's limit. The node claims that it left out later ones.`,
        ]
      : []),
    'Calls by others than the parties, and requests that never reached a block, are in no record.',
  ];
}

/** None in format 1. */
export function originsIn({ summary: { issuers = {}, height } }: ProvenRecord): AssetOrigin[] {
  return Object.entries(issuers).map(([symbol, asset]) => originOf(symbol, { ...asset, symbol, height }));
}

/** A step or a failed call, with the values that its caller gave. */
export function withArguments({ entry, request }: ProvenRecord['history'][number]): HistoryEntry {
  return { ...entry, arguments: request?.message.call?.arguments };
}

/** The ledger raises these only once it has found that the caller's seals cover each payment. */
const AFTER_SEALS = [
  'UNKNOWN_FUNCTION',
  'WRONG_STATE',
  'WRONG_PARTY',
  'MISSING_ARGUMENT',
  'UNKNOWN_ARGUMENT',
  'INVALID_ARGUMENT',
  'MISSING_PAYMENT',
  'UNKNOWN_PAYMENT',
];
/** And these only once it has also found the seals to be of the contract's asset. */
const AFTER_ASSETS = [
  'GUARD_FAILED',
  'RAISED',
  'INSUFFICIENT_HOLDING',
  'NO_VALUE',
  'DIVISION_BY_ZERO',
  'TOO_MANY_DEADLINES',
];

/** A failed call's receipt has no effects, so only its request tells what it would have paid, and anyone can name any sum. */
export function offersIn({ contract, proof }: ProvenRecord): (call: ProvenRecord['history'][number]) => string[] {
  const { assetGroups } = loadProgram(contract.bytecode);
  const assetOf = (parameter: string): string | null => {
    const kinds = proof.instance.kinds.filter((_, group) => assetGroups[group]?.members.includes(parameter));
    const [symbol = null, another] = new Set(kinds.map((kind) => kind.symbol));
    return another ? null : symbol;
  };
  return ({ entry, request }) => {
    const [call, code] = [request?.message.call, entry.error?.code];
    if (!call || !code) return [];
    const describe = ([name, { amount }]: [string, { amount: string }]): string => {
      const asset = assetOf(`${call.function}.${name}`);
      if (AFTER_ASSETS.includes(code))
        return `It offered ${paymentInWords({ amount, asset })} as ${name}, which was not taken.`;
      const named = `${amount} as ${name}${asset ? ` (which takes ${asset})` : ''}`;
      if (!AFTER_SEALS.includes(code))
        return `Its request named ${named}. The record does not prove that the caller had it.`;
      const doubt = splitAmount(amount).symbol ? '' : ' The record does not prove which asset it offered.';
      return `It offered ${named}, and that was not taken.${doubt}`;
    };
    return Object.entries(call.payments ?? {})
      .map(describe)
      .map((words) => printable(words));
  };
}

export function describeProgress({ stage, done, total }: RecordProgress): string {
  if (stage === 'fetching') return `Fetching the record: ${(done / 1e6).toFixed(1)} MB`;
  return `Checking the record: ${done} of ${total} (${Math.floor((100 * done) / total)}%)`;
}

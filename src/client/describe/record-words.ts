// What a checked record shows and what it does not, in the same words for the command and the page.
import type { ProvenRecord } from '../../shapes/proof-types.js';
import type { HistoryEntry } from '../../shapes/view-types.js';
import { counted } from '../../protocol/words/plural.js';
import { printable } from '../../protocol/words/text.js';
import { listInWords } from '../../protocol/words/word-list.js';
import { originOf, type AssetOrigin } from './asset-origin.js';
import type { RecordProgress } from '../proofs/record-progress.js';
import { timeInWords } from './wording.js';

export const GENUINE = "The record is genuine: the chain's validators vouch for every step and call in it.";

export const DEVELOPMENT_CHAIN =
  'This is a development chain: anyone can move its clock, and can sign as its well-known accounts.';

export function describeCoverage({ summary, history, proof }: ProvenRecord): string[] {
  const steps =
    `The steps are complete up to block ${summary.height}, ${timeInWords(proof.header.time)}: ` +
    `it has ${history.length}, and proves that there was no other. It says nothing of what came later.`;
  if (!summary.failed_calls) {
    return [
      steps,
      'Failed calls, such as a refused payment, are left out, and so is who issued its assets: it has the format of ' +
        'release 1. To get them, export it again from a node of a later release.',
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
      ? [`Later failed calls of ${printable(listInWords(roles))} are left out: there were too many.`]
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

/** A failed call's receipt has no effects, so only its signed request tells what it would have paid. */
export function describeOffer({ entry, request }: ProvenRecord['history'][number]): string[] {
  if (entry.status !== 'failed') return [];
  const payments = Object.entries(request?.message.call?.payments ?? {});
  return payments.map(([name, { amount }]) => printable(`It offered ${amount} as ${name}, which was not taken.`));
}

export function describeProgress({ stage, done, total }: RecordProgress): string {
  if (stage === 'fetching') return `Fetching the record: ${(done / 1e6).toFixed(1)} MB`;
  return `Checking the record: ${done} of ${total} (${Math.floor((100 * done) / total)}%)`;
}

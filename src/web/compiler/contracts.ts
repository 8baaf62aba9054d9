import { codeAlone } from '../../protocol/requests/contract.js';
import type { ContractView, Diagnostic } from '../../client/index.js';
import { useCell } from '../state/cell.js';
import { chainTime, client, connection, useLive } from '../state/connection.js';
import { useLoaded, type Loaded } from '../state/loading.js';
import { askWorker } from './ask-worker.js';
import type { Review, Verified } from './jobs.js';

export type ReadContract = ContractView & Verified;

let newestSource = '';
let lastReview: Promise<Review | undefined> = Promise.resolve(undefined);

/** Reviews do not queue up behind a slow one: those that are waiting all get the newest source's. */
export function reviewSource(source: string): Promise<Review> {
  newestSource = source;
  const review = lastReview.then((last) =>
    last?.source === newestSource ? last : askWorker('review', newestSource, chainTime()),
  );
  lastReview = review.catch(() => undefined);
  return review;
}

const contracts = new Map<string, Promise<ReadContract>>();

/** A contract never changes, so it is fetched and compiled once. */
function readContract(id: string): Promise<ReadContract> {
  let read = contracts.get(id);
  if (!read) {
    read = client.contract(id).then(async (view) => ({ ...view, ...(await askWorker('verify', codeAlone(view))) }));
    contracts.set(id, read);
    read.catch(() => contracts.delete(id));
  }
  return read;
}

export function useContract(id: string): Loaded<ReadContract> {
  return useLive(() => readContract(id), id);
}

export function useFindings(id: string): Loaded<Diagnostic[]> {
  const { isLost } = useCell(connection);
  return useLoaded(async () => askWorker('findings', codeAlone(await readContract(id)), chainTime()), id, isLost);
}

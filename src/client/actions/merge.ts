import type { AccountView } from '../../ledger/views/types.js';
import { addressOf, type Address } from '../../protocol/address.js';
import type { Receipt } from '../../protocol/entries.js';
import { quote } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/hash.js';
import { LIMITS } from '../../protocol/limits.js';
import type { Connection } from '../connection.js';
import { clientError } from '../error-codes.js';
import { invalidOption } from '../errors.js';
import { resolveSeals } from '../payments.js';
import type { RequestFile } from '../request-file.js';
import type { Signer } from '../signer.js';
import { prepare, type MessageOptions } from './prepare.js';
import { getUnprovenAccount } from './queries.js';
import { spend } from './spend.js';
import { perform, type SendOptions } from './submit.js';

interface Mergeable {
  /** Merges all seals of this asset, unless `seals` says which. */
  symbol?: string;
  seals?: readonly string[];
}

export type MergeParameters = Mergeable & SendOptions & { signer: Signer };
export type PrepareMergeParameters = Mergeable & MessageOptions & { owner: Address };

/**
 * Turns an owner's seals into one, in as many requests as that takes. Gives the last receipt.
 *
 * @example
 * await client.merge({ symbol: 'EUR', signer: alice });
 */
export async function merge(connection: Connection, parameters: MergeParameters): Promise<Receipt> {
  const { signer } = parameters;
  const owner = addressOf(signer.publicKey);
  const account = await getUnprovenAccount(connection, owner);
  const seals = sealsToMerge(account, parameters);
  if (parameters.seals?.length) return perform(connection, { merge: { owner, seals } }, [signer], parameters);
  // Counted beforehand, so that payments which keep coming in cannot keep it going.
  for (let left = Math.ceil(account.seal_count / (LIMITS.sealsPerSpend - 1)); ;) {
    const { receipt, isLast } = await mergeLargest(connection, parameters);
    if (isLast || --left <= 0) return receipt;
  }
}

/** One request merges the 256 largest seals at most. */
export async function prepareMerge(connection: Connection, parameters: PrepareMergeParameters): Promise<RequestFile> {
  const { owner } = parameters;
  const seals = sealsToMerge(await getUnprovenAccount(connection, owner), parameters);
  return prepare(connection, { ...parameters, action: { merge: { owner, seals } } });
}

export async function mergeLargest(
  connection: Connection,
  parameters: MergeParameters,
): Promise<{ receipt: Receipt; isLast: boolean }> {
  const { symbol, signer } = parameters;
  let isLast = true;
  const receipt = await spend(connection, signer, parameters, (account, isFree) => {
    const free = account.seals.filter(({ id, asset }) => asset === symbol && isFree(id));
    const seals = sealsToMerge({ ...account, seals: free }, { symbol });
    isLast = seals.length === free.length;
    return { action: { merge: { owner: addressOf(signer.publicKey), seals } }, seals };
  });
  return { receipt, isLast };
}

function sealsToMerge(account: AccountView, { symbol, seals }: Mergeable): Hash[] {
  if (seals?.length) return resolveSeals(account, seals);
  if (symbol === undefined) throw invalidOption('Say which asset or which seals to merge.');
  const ids = account.seals.filter(({ asset }) => asset === symbol).map(({ id }) => id);
  if (ids.length >= 2) return ids.slice(0, LIMITS.sealsPerSpend);
  const count = ids.length === 0 ? 'no seal' : 'just one seal';
  throw clientError(
    'NOTHING_TO_MERGE',
    `${account.address} has ${count} of ${quote(symbol)}, so there is nothing to merge.`,
  );
}

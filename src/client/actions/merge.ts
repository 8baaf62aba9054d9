import type { AccountView } from '../../shapes/views.js';
import { addressOf, type Address } from '../../protocol/keys/address.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import { quote } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { LIMITS } from '../../protocol/limits.js';
import type { Connection } from '../connection/connection.js';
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
  /** Whole ids of seals that other requests will spend. They are left out if two others remain. */
  avoidSeals?: readonly Hash[];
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
  const all = sealsToMerge(await getUnprovenAccount(connection, owner), parameters);
  const seals = parameters.seals?.length ? all : all.slice(0, LIMITS.sealsPerSpend);
  return prepare(connection, { ...parameters, action: { merge: { owner, seals } } });
}

export async function mergeLargest(
  connection: Connection,
  parameters: MergeParameters,
): Promise<{ receipt: Receipt; isLast: boolean }> {
  const { symbol, avoidSeals, signer } = parameters;
  let isLast = true;
  const receipt = await spend(connection, signer, parameters, (account, isFree) => {
    const free = account.seals.filter(({ id, asset }) => asset === symbol && isFree(id));
    const all = sealsToMerge({ ...account, seals: free }, { symbol, avoidSeals });
    const seals = all.slice(0, LIMITS.sealsPerSpend);
    isLast = seals.length === all.length;
    return { action: { merge: { owner: addressOf(signer.publicKey), seals } }, seals };
  });
  return { receipt, isLast };
}

function sealsToMerge(account: AccountView, { symbol, seals, avoidSeals }: Mergeable): Hash[] {
  if (seals?.length) return resolveSeals(account, seals);
  if (symbol === undefined) throw invalidOption('Say which asset or which seals to merge.');
  const avoided = new Set(avoidSeals);
  const all = account.seals.filter(({ asset }) => asset === symbol).map(({ id }) => id);
  const ids = all.filter((id) => !avoided.has(id));
  if (all.length >= 2) return ids.length >= 2 ? ids : all;
  const count = all.length === 0 ? 'no seal' : 'just one seal';
  throw clientError(
    'NOTHING_TO_MERGE',
    `${account.address} has ${count} of ${quote(symbol)}, so there is nothing to merge.`,
  );
}

// Executes a data folder's history again, trusting nothing in it but the genesis.
import type { CertifiedHeader } from '../protocol/blocks/block.js';
import { checkCertifiedHeader, followValidatorChanges, type Trust } from '../protocol/blocks/certificates.js';
import { encodeEntry, type Entry } from '../protocol/blocks/entries.js';
import { HaltError, messageOf } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { listRoot } from '../protocol/encoding/merkle-list.js';
import { checkChain, checkSignatures, checkSigners } from '../protocol/requests/request-checks.js';
import type { Request } from '../protocol/requests/request.js';
import type { Verifier } from '../protocol/keys/signatures.js';
import { WAY_BACK } from '../storage/error-codes.js';
import type { Store } from '../storage/store.js';
import { Chain, requestsRoot } from './chain.js';
import { haltError } from './error-codes.js';
import { NODE_LIMITS } from './limits.js';
import { lostBlocks } from './lost-blocks.js';
import { decodeRequest } from './peers/wire.js';

export interface Replay {
  store: Store;
  /** A new store with the same genesis, into which the blocks are executed. */
  scratch: Store;
  verify: Verifier;
  onProgress?: (height: number, ofHeight: number) => void;
}

export interface ReplayReport {
  height: number;
  state_hash: Hash;
  blocks: number;
  requests: number;
  /** Each was checked against the state hash. */
  state_records: number;
  /**
   * False for a folder that began from a snapshot. It lacks the state before its first block, so certificates,
   * signatures, stored receipts and the present state are checked, and no block is executed.
   */
  executed: boolean;
}

/** Throws a `HaltError` that names the first height at which something does not hold. */
export async function replay({ store, scratch, verify, onProgress }: Replay): Promise<ReplayReport> {
  if (store.importing) throw haltError('HISTORY_MISSING', 'The folder is in the middle of fetching a snapshot.');
  if (store.lostUpTo !== undefined) throw lostBlocks(store, store.lostUpTo);
  const { firstHeight, head, archive } = store;
  const chain = firstHeight === 1 ? new Chain(scratch) : undefined;
  const changes = await archive.validatorChanges();
  let trust: Trust = { chainId: store.chainId, validators: store.genesis.validators, verify };
  const follow = (height: number): void => {
    const due = changes.splice(0, changes.filter(({ header }) => header.height < height).length);
    trust = followValidatorChanges(trust, due);
  };

  let requestCount = 0;
  let parent = store.chainId;
  for (let height = Math.max(1, firstHeight - 1); height <= head.height; height++) {
    atHeight(height, () => {
      const certified = archive.certifiedHeader(height);
      if (certified?.header.height !== height) throw new Error('The block is missing.');
      follow(height);
      checkCertifiedHeader(trust, certified);
      if (height >= firstHeight) {
        if (certified.header.parent !== parent) throw new Error('The block does not follow the one before it.');
        const requests = checkContents(store, certified, verify);
        requestCount += requests.length;
        // A failed write comes to light at the next wait for the disk.
        chain?.commit(chain.execute({ ...certified, requests }), certified.certificate).catch(() => undefined);
      }
      parent = certified.certificate.block_hash;
    });
    if (height % NODE_LIMITS.unsyncedBlocks === 0 || height === head.height) {
      await scratch.synced();
      onProgress?.(height, head.height);
    }
  }
  return {
    height: head.height,
    state_hash: head.stateHash,
    blocks: head.height - firstHeight + 1,
    requests: requestCount,
    state_records: readWholeState(store),
    executed: chain !== undefined,
  };
}

function atHeight(height: number, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (error instanceof HaltError) throw error;
    throw haltError('STATE_MISMATCH', `The folder fails at height ${height}. ${messageOf(error)} ${WAY_BACK}`, error);
  }
}

function checkContents({ archive, chainId }: Store, { header }: CertifiedHeader, verify: Verifier): Request[] {
  const requests = archive.requestLines(header.height).map(decodeRequest);
  const entries = archive.entryLines(header.height).map((line) => encodeEntry(JSON.parse(line) as Entry).hash);
  checkRoot('requests', requestsRoot(requests), header.requests_root);
  checkRoot('receipts', listRoot(entries), header.receipts_root);
  for (const request of requests) {
    checkChain(request, chainId);
    checkSigners(request);
    checkSignatures(request, verify);
  }
  return requests;
}

function checkRoot(what: string, found: Hash, certified: Hash): void {
  if (found !== certified)
    throw new Error(`The stored ${what} have the root ${found}, and the block has ${certified}.`);
}

/** The store checks every read against the state hash. */
function readWholeState({ state }: Store): number {
  let count = 0;
  for (const key of state.keys('')) if (state.get(key) !== undefined) count++;
  return count;
}

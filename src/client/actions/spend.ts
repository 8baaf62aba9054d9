import type { AccountView } from '../../shapes/views.js';
import { addressOf } from '../../protocol/keys/address.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import { StipulaError } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Action } from '../../protocol/requests/request.js';
import { pause } from '../connection/backoff.js';
import type { Connection } from '../connection/connection.js';
import { FailedError } from '../errors.js';
import type { Signer } from '../signer.js';
import { getUnprovenAccount } from './queries.js';
import { perform, type SendOptions } from './submit.js';

/** Chooses among the account's seals that are free. It throws a `StipulaError` where they will not do. */
export type SealChoice = (account: AccountView, isFree: (seal: Hash) => boolean) => { action: Action; seals: Hash[] };

/** Each lost race leaves a failed receipt on the chain. */
const MOST_RACES = 32;
const RACE_PAUSE_MS = 20;

/**
 * Performs an action on seals that the client picks. It waits for the change of this client's own payments. If another
 * process spends a seal first, it writes a new request, but only once the first has failed for good.
 */
export async function spend(
  connection: Connection,
  signer: Signer,
  options: SendOptions,
  choose: SealChoice,
): Promise<Receipt> {
  const deadline = performance.now() + (options.timeoutMs ?? connection.timeoutMs);
  for (let race = 1; ; race++) {
    const { action, release } = await reserve(connection, signer, choose);
    try {
      return await perform(connection, action, [signer], options);
    } catch (error) {
      const lostRace = error instanceof FailedError && error.code === 'SEAL_UNAVAILABLE';
      if (!lostRace || race === MOST_RACES || performance.now() >= deadline) throw error;
    } finally {
      release();
    }
    await pause(Math.random() * RACE_PAUSE_MS * race);
  }
}

async function reserve(
  connection: Connection,
  signer: Signer,
  choose: SealChoice,
): Promise<{ action: Action; release: () => void }> {
  const { reservations } = connection;
  for (;;) {
    // A seal that is released while the account is being read may be spent, and still be in the answer.
    const heldBefore = reservations.snapshot();
    const account = await getUnprovenAccount(connection, addressOf(signer.publicKey));
    const held = new Map([...heldBefore, ...reservations.snapshot()]);
    try {
      const { action, seals } = choose(account, (seal) => !held.has(seal));
      return { action, release: reservations.hold(seals) };
    } catch (error) {
      const inFlight = account.seals.flatMap(({ id }) => held.get(id) ?? []);
      if (!(error instanceof StipulaError) || inFlight.length === 0) throw error;
      await Promise.race(inFlight);
    }
  }
}

// One command's dealings with the network.
import { createClient } from '../../client/client.js';
import { RefusedError } from '../../client/errors.js';
import type { Client } from '../../client/interface.js';
import { addressOf } from '../../protocol/keys/address.js';
import { StipulaError } from '../../protocol/errors.js';
import type { Status } from '../../shapes/status.js';
import type { Context } from '../frame/context.js';
import { Failure } from '../frame/failure.js';
import { SeenHeights } from './heights.js';
import { withNextStep } from './next-steps.js';
import { Accounts } from '../wallet/accounts.js';

const UNUSED_PUBLIC_KEY = '0'.repeat(64);

export interface Session {
  context: Context;
  client: Client;
  /** As it was when the command began. */
  status: Status;
  accounts: Accounts;
}

export function clientOf({ nodes, timeoutMs, home }: Context): Client {
  return createClient({ nodes, timeoutMs, heightStore: new SeenHeights(home) });
}

export async function withSession<Outcome>(
  context: Context,
  act: (session: Session) => Promise<Outcome>,
): Promise<Outcome> {
  try {
    const client = clientOf(context);
    const status = await client.status();
    const session = { context, client, status, accounts: await Accounts.open(context, status) };
    const outcome = await act(session).catch(async (error: unknown) => {
      if (error instanceof RefusedError || error instanceof Failure) await rememberHeight(session);
      throw error;
    });
    await rememberHeight(session);
    return outcome;
  } catch (error) {
    throw withNextStep(context, error);
  }
}

/**
 * The home keeps only heights that were proved, and most reads are not. Any account's balance comes with the
 * certificate of a block that is no older than what was read.
 */
async function rememberHeight({ client, context, status }: Session): Promise<void> {
  if (client.height <= (new SeenHeights(context.home).get(status.chain_id) ?? 0)) return;
  await client.account(addressOf(UNUSED_PUBLIC_KEY)).catch(doWithout);
}

/** For `catch`, where the command can do without the answer. */
export function doWithout(error: unknown): undefined {
  if (!(error instanceof StipulaError)) throw error;
}

// One command's dealings with the network.
import { createClient, type Client, type Status } from '../client/client.js';
import { StipulaError } from '../protocol/errors.js';
import type { Context } from './frame/context.js';
import { SeenHeights } from './heights.js';
import { withNextStep } from './next-steps.js';
import { Accounts } from './wallet/accounts.js';

export interface Session {
  context: Context;
  client: Client;
  /** As it was when the command began. */
  status: Status;
  accounts: Accounts;
}

export function clientOf({ nodes, timeoutMs, home }: Context): Client {
  return createClient({ nodes, timeoutMs, heights: new SeenHeights(home) });
}

export async function withSession<Outcome>(
  context: Context,
  act: (session: Session) => Promise<Outcome>,
): Promise<Outcome> {
  try {
    const client = clientOf(context);
    const status = await client.status();
    return await act({ context, client, status, accounts: await Accounts.open(context, status) });
  } catch (error) {
    throw withNextStep(context, error);
  }
}

/** For `catch`, where the command can do without the answer. */
export function doWithout(error: unknown): undefined {
  if (!(error instanceof StipulaError)) throw error;
}

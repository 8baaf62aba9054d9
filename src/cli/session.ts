// One command's dealings with the network.
import { createClient, type Client, type Status } from '../client/client.js';
import { FailedError, OutcomeUnknownError, UnavailableError } from '../client/errors.js';
import { StipulaError } from '../protocol/errors.js';
import { commandLine, type Context } from './frame/context.js';
import { EXIT } from './frame/definition.js';
import { Failure } from './frame/failure.js';
import { styled, type Line } from './frame/output.js';
import { SeenHeights } from './heights.js';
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

/** Gives each of the client's errors its exit status and its next step. */
export async function withSession<Outcome>(
  context: Context,
  act: (session: Session) => Promise<Outcome>,
): Promise<Outcome> {
  try {
    const client = clientOf(context);
    const status = await client.status();
    return await act({ context, client, status, accounts: await Accounts.open(context, status) });
  } catch (error) {
    throw explained(context, error);
  }
}

/** For `catch`, where the command can do without the answer. */
export function doWithout(error: unknown): undefined {
  if (!(error instanceof StipulaError)) throw error;
}

function explained(context: Context, error: unknown): unknown {
  if (error instanceof FailedError) {
    const { receipt } = error;
    const note = `Request ${receipt.request_id} is recorded as failed, in block ${receipt.height}.`;
    return new Failure(error, { json: receipt, text: [styled('faint', note)], status: EXIT.failed });
  }
  if (error instanceof OutcomeUnknownError) {
    const text: Line[] = [
      'It may still take effect, so do not repeat the command before you know. To find out:',
      ['  ', commandLine(context, 'show', error.requestId)],
    ];
    return new Failure(error, { json: { request_id: error.requestId, status: 'pending' }, text, status: EXIT.unknown });
  }
  if (!(error instanceof UnavailableError)) return error;
  const remedy =
    error.code === 'NODE_UNREACHABLE'
      ? 'Name a running node with --node URL, or start a network on this machine with "stipula devnet".'
      : 'Try again, with a longer --timeout or with another --node.';
  return new Failure(error, { text: [remedy], status: EXIT.unknown });
}

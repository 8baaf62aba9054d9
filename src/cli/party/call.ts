import type { Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { withSession } from '../session/session.js';
import { carryOut } from '../signing/carry-out.js';
import type { SendingInput } from '../signing/options.js';
import { parseAssignments } from './assignments.js';

interface CallInput extends SendingInput {
  instance: string;
  function: string;
  values: string[];
  as: string;
  seal: string[];
}

export function call(context: Context, input: CallInput): Promise<Result> {
  const values = parseAssignments(input.values, 'name=value');
  const called = { instance: input.instance, function: input.function, arguments: values, seals: input.seal };
  return withSession(context, (session) => {
    const { accounts, client } = session;
    const caller = accounts.addressOf(input.as);
    return carryOut(session, input, {
      signers: [caller],
      prepare: (expiry) => client.prepareCall({ ...called, caller, ...expiry }),
      send: (signer, expiry) => client.call({ ...called, signer, ...expiry }),
    });
  });
}

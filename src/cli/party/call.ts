import { staleStep } from '../../ledger/stale-step.js';
import type { InstanceView } from '../../shapes/views.js';
import type { Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { withSession, type Session } from '../session/session.js';
import { carryOut } from '../signing/carry-out.js';
import type { SendingInput } from '../signing/options.js';
import { originsOfInstance } from '../signing/origins.js';
import { staleStepLines } from '../signing/refusals.js';
import { warningLines } from '../views/contract.js';
import { parseAssignments } from './assignments.js';

interface CallInput extends SendingInput {
  instance: string;
  function: string;
  values: string[];
  as: string;
  seal: string[];
  step?: number;
}

export function call(context: Context, input: CallInput): Promise<Result> {
  const values = parseAssignments(input.values, 'name=value');
  const { step, seal: seals } = input;
  return withSession(context, async (session) => {
    const { accounts, client } = session;
    const caller = accounts.addressOf(input.as);
    const instance = await client.instance(input.instance);
    const { instance_id } = instance;
    if (step !== undefined) checkStep(session, instance, step, input);
    const called = { instance: instance_id, function: input.function, arguments: values, seals, step };
    return carryOut(session, input, {
      signers: [caller],
      spender: { owner: caller, instance_id, step: step ?? instance.step, namesSeals: seals.length > 0 },
      origins: () => originsOfInstance(client, instance),
      prepare: (expiry, avoidSeals) => client.prepareCall({ ...called, caller, avoidSeals, ...expiry }),
      send: (signer, expiry, avoidSeals) => client.call({ ...called, signer, avoidSeals, ...expiry }),
    });
  });
}

/** Spares the user a signature and a failed request. The step is signed too, so the ledger has the last word. */
function checkStep(session: Session, instance: InstanceView, step: number, { out, dryRun }: SendingInput): void {
  if (step === instance.step) return;
  if (step < instance.step || out === undefined) {
    const json = dryRun ? { dry_run: true } : {};
    throw new Failure(staleStep(step, instance), { json, text: staleStepLines(session, instance, step) });
  }
  const warning = `The instance is at step ${instance.step}. The file fails unless it is submitted at step ${step}, and nothing shows yet what the steps between will be.`;
  session.context.output.note(...warningLines([warning]));
}

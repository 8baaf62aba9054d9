// What to do about a stale step or a spent seal depends on the request, and on where it came from.
import { FailedError } from '../../client/errors.js';
import { shortId } from '../../client/describe/wording.js';
import type { InstanceView } from '../../shapes/views.js';
import type { Message } from '../../protocol/requests/request.js';
import { commandLine } from '../frame/context.js';
import { Failure } from '../frame/failure.js';
import type { Line } from '../../system/output.js';
import { section } from '../frame/table.js';
import { recordedAsFailed } from '../session/next-steps.js';
import { doWithout, type Session } from '../session/session.js';
import { stepsAfter } from '../views/instance.js';

/** Who chose a request's seals: the wallet just now, the user with `--seal`, or whoever wrote the file. */
export type SealSource = 'picked' | 'named' | 'file';

const SPENT_SEAL_ADVICE: Record<SealSource, string> = {
  picked:
    'Another request of this account spent it first. Unless that was this same payment, run the command again, and other seals are picked.',
  named: 'Make the request again without --seal, and seals are picked for you.',
  file:
    'A file names the seals that it spends, so this one cannot take effect. Check that another request did not make the same payment. If none did, whoever wrote the file must write a new one, ' +
    'with the same command and --out, which picks from the seals that are unspent now.',
};

/** What happened after the step that a call was written for. */
export function staleStepLines(session: Session, instance: InstanceView, step: number): Line[] {
  const showing = commandLine(session.context, 'show', shortId(instance.instance_id));
  return [
    ...section(`What has happened since step ${step}`, stepsAfter(session, instance, step)),
    '',
    ['See where things stand before you make the call anew: ', showing],
  ];
}

/** Undefined for a refusal whose advice follows from its code alone. */
export async function adviceOn(
  session: Session,
  { call }: Message,
  code: string,
  source: SealSource,
): Promise<Line[] | undefined> {
  if (code === 'SEAL_UNAVAILABLE') return [SPENT_SEAL_ADVICE[source]];
  if (code !== 'STALE_STEP' || call?.step === undefined) return undefined;
  const instance = await session.client.instance(call.contract_instance_id).catch(doWithout);
  return instance && staleStepLines(session, instance, call.step);
}

/** The error of a request that was sent, with that advice where there is any. */
export async function withAdvice(
  session: Session,
  message: Message | undefined,
  error: unknown,
  source: SealSource,
): Promise<unknown> {
  if (!message || !(error instanceof FailedError)) return error;
  const advice = await adviceOn(session, message, error.code, source);
  return advice
    ? new Failure(error, { json: error.receipt, text: [recordedAsFailed(error.receipt), ...advice] })
    : error;
}

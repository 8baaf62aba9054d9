import type { Firing, Receipt } from '../../protocol/blocks/entries.js';
import type { Result } from '../frame/definition.js';
import { indented, styled, type Line } from '../../system/output.js';
import { doWithout, type Session } from '../session/session.js';
import { entryLines } from './entry.js';
import { outlookLines, stepsAfter } from './instance.js';

/** What an applied request did, and what can follow it. */
export async function receiptResult(session: Session, receipt: Receipt): Promise<Result> {
  const { accounts, client, context } = session;
  const { instance_id, request_id, height, step = 0, type } = receipt;
  if (context.output.isJson) return { json: receipt, text: [] };
  // The request has been applied, so a node that fails now must cost no more than the advice.
  const instance = instance_id === undefined ? undefined : await client.instance(instance_id).catch(doWithout);
  const names = { parties: instance?.parties, calendar: instance?.calendar, nameOf: accounts.nameOf };
  const settledAtOnce = (instance?.history ?? []).filter(
    (entry): entry is Firing => entry.type === 'obligation' && entry.height === height && entry.step > step,
  );
  const recorded: Line =
    type === 'agreement'
      ? [`It is recorded in block ${height}. The instance's id is `, styled('strong', request_id), '.']
      : styled('faint', `It is recorded in block ${height}, as request ${request_id}.`);
  // The commands below are for the instance's present step, so the user must see all that led to it.
  const since = instance ? stepsAfter(session, instance, step + settledAtOnce.length) : [];
  return {
    json: receipt,
    text: [
      ...[receipt, ...settledAtOnce].flatMap((entry) => entryLines(entry, names)),
      recorded,
      ...(since.length > 0 ? [`More has happened since, and the contract is now in @${instance?.state}.`] : []),
      ...indented(since),
      ...(instance ? outlookLines(session, instance) : []),
    ],
  };
}

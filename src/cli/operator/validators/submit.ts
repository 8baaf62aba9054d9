import type { RequestFile } from '../../../client/request-file.js';
import { quorumOf } from '../../../protocol/blocks/block.js';
import { invariant, quote } from '../../../protocol/errors.js';
import { requestId } from '../../../protocol/requests/request.js';
import type { NodeStatus } from '../../../shapes/status.js';
import { commandLine, type Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { withSession } from '../../session/session.js';
import { operatorError } from '../../../host/error-codes.js';
import { readChangeFile, validatorsAfter, type Changes } from './change.js';

export async function submitChange(context: Context, input: { files: string[]; force?: boolean }): Promise<Result> {
  const request = joinCopies(await Promise.all(input.files.map(readChangeFile)), input.files);
  const receipt = await withSession(context, ({ client, status }) => {
    if (!input.force) checkLiveQuorum(request.message.governance ?? {}, status);
    return client.submit(request);
  });
  const next = commandLine(context, 'validators');
  return {
    json: receipt,
    text: [`The change is made, in block ${receipt.height}.`, ['See the validators with ', next]],
  };
}

/** A chain without a running quorum cannot even commit the change that would undo this one. */
function checkLiveQuorum(changes: Changes, status: NodeStatus): void {
  if (!changes.add_validators?.length && !changes.remove_validators?.length) return;
  const after = validatorsAfter(changes, status.validators);
  const heard = new Set([status, ...status.nodes].map(({ public_key }) => public_key));
  const silent = after.filter(({ public_key }) => !heard.has(public_key));
  if (silent.length === 0 || after.length - silent.length >= quorumOf(after.length)) return;
  const names = silent.map(({ name }) => quote(name)).join(', ');
  const fact = `After this change a block takes ${quorumOf(after.length)} of ${after.length} validators`;
  throw operatorError(
    'WOULD_STALL',
    `${fact}, so the chain would stop. Not heard from: ${names}.\nStart their nodes first, or add --force.`,
  );
}

function joinCopies(copies: RequestFile[], files: string[]): RequestFile {
  const [first] = copies;
  invariant(first, 'a file was named');
  const other = copies.findIndex(({ message }) => requestId(message) !== requestId(first.message));
  if (other >= 0) throw operatorError('REQUESTS_DIFFER', `${files[other]} holds another request than ${files[0]}.`);
  const byKey = new Map(copies.flatMap(({ signatures }) => signatures).map((each) => [each.public_key, each]));
  return { message: first.message, signatures: [...byKey.values()] };
}

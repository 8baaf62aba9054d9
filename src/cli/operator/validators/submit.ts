import type { RequestFile } from '../../../client/request-file.js';
import { invariant } from '../../../protocol/errors.js';
import { requestId } from '../../../protocol/request.js';
import { commandLine, type Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { withSession } from '../../session.js';
import { operatorError } from '../error-codes.js';
import { readChangeFile } from './change.js';

export async function submitChange(context: Context, { files }: { files: string[] }): Promise<Result> {
  const request = joinCopies(await Promise.all(files.map(readChangeFile)), files);
  const receipt = await withSession(context, ({ client }) => client.submit(request));
  const next = commandLine(context, 'validators');
  return {
    json: receipt,
    text: [`The change is made, in block ${receipt.height}.`, ['See the validators with ', next]],
  };
}

function joinCopies(copies: RequestFile[], files: string[]): RequestFile {
  const [first] = copies;
  invariant(first, 'a file was named');
  const other = copies.findIndex(({ message }) => requestId(message) !== requestId(first.message));
  if (other >= 0) throw operatorError('REQUESTS_DIFFER', `${files[other]} holds another request than ${files[0]}.`);
  const byKey = new Map(copies.flatMap(({ signatures }) => signatures).map((each) => [each.public_key, each]));
  return { message: first.message, signatures: [...byKey.values()] };
}

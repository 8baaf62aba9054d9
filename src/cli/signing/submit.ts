import { describeRequest } from '../../client/offline.js';
import type { RequestFacts } from '../../client/describe/request-facts.js';
import { protocolError } from '../../protocol/error-codes.js';
import { listInWords } from '../../protocol/words/english.js';
import { commandLine, elsewhere, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { withSession } from '../session/session.js';
import { signerInWords } from '../views/request.js';
import { Accounts } from '../wallet/accounts.js';
import { dryRun, submitSigned } from './carry-out.js';
import { readRequestAt } from './request-file.js';

export async function submit(context: Context, input: { file: string; dryRun?: boolean }): Promise<Result> {
  const request = await readRequestAt(input.file);
  if (input.dryRun) return withSession(context, (session) => dryRun(session, request, 'file'));
  await checkSigned(context, await describeRequest(request), input.file);
  return withSession(context, (session) => submitSigned(session, request, 'file'));
}

/** A node would refuse it too, but knows none of the user's names. */
async function checkSigned(context: Context, { signers }: RequestFacts, file: string): Promise<void> {
  const waiting = signers.filter(({ signature }) => signature !== 'valid');
  if (waiting.length === 0) return;
  const accounts = await Accounts.offline(context);
  const who = (state: string): string =>
    listInWords(
      waiting
        .filter(({ signature }) => signature === state)
        .map((signer) => signerInWords(signer, accounts, { withAddress: true })),
    );
  const [voided, absent] = [who('invalid'), who('missing')];
  const causes = [
    ...(voided
      ? [`The signature of ${voided} is void: it does not match the request, which may have been changed.`]
      : []),
    ...(absent ? [`The request lacks the signature of ${absent}.`] : []),
  ];
  const missing = waiting.map(({ address }) => address);
  const message = `${causes.join('\n')}\nNothing was sent.`;
  throw new Failure(protocolError(voided ? 'BAD_SIGNATURE' : 'MISSING_SIGNATURE', message), {
    json: { missing },
    text: [['Whoever has yet to sign does so with: ', commandLine(elsewhere(context), 'sign', file, '--as', 'KEY')]],
  });
}

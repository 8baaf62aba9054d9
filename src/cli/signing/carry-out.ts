// What every command that makes a request does with it: tries it, writes it to a file, or signs and sends it.
import { DIRECT_EXPIRY_MS } from '../../client/actions/prepare.js';
import { describeRequest } from '../../client/offline.js';
import { signRequest, type RequestFile } from '../../client/request-file.js';
import type { Signer } from '../../client/signer.js';
import type { Address } from '../../protocol/address.js';
import { parseDuration } from '../../protocol/duration.js';
import type { Receipt } from '../../protocol/entries.js';
import { StipulaError } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/hash.js';
import { LIMITS } from '../../protocol/limits.js';
import { requestId } from '../../protocol/request.js';
import { commandError } from '../error-codes.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { styled } from '../frame/output.js';
import type { Session } from '../session/session.js';
import { entryLines } from '../views/entry.js';
import { receiptResult } from '../views/receipt.js';
import { requestLines, signingProgress } from '../views/request.js';
import type { SendingInput } from './options.js';
import { writeRequestAt } from './request-file.js';

interface Expiry {
  expiresInMs?: number;
}

export interface Plan {
  /** Whose keys sign. A file is written without those that the user does not hold. */
  signers: Address[];
  prepare: (expiry: Expiry) => Promise<RequestFile>;
  /** Where sending takes more than submitting what was prepared, such as picking seals again. */
  send?: (signer: Signer, expiry: Expiry) => Promise<Receipt>;
}

const QUIET_WAIT_MS = 3_000;

export async function carryOut(session: Session, input: SendingInput, plan: Plan): Promise<Result> {
  const expiry = input.expires === undefined ? {} : { expiresInMs: expiryOf(input.expires) };
  if (input.dryRun) return dryRun(session, await plan.prepare(expiry));
  if (input.out !== undefined) return writeOut(session, await plan.prepare(expiry), plan.signers, input.out);
  const { signers, prepare, send } = plan;
  const soon = { expiresInMs: DIRECT_EXPIRY_MS, ...expiry };
  if (!send || !signers[0]) return submitSigned(session, await signed(session, await prepare(soon), signers));
  const signer = await session.accounts.signerOf(signers[0]);
  return awaitReceipt(session, (sending) => {
    const sign: Signer['sign'] = (id, request) => {
      sending(id);
      return signer.sign(id, request);
    };
    return send({ publicKey: signer.publicKey, sign }, soon);
  });
}

export function submitSigned(session: Session, request: RequestFile): Promise<Result> {
  return awaitReceipt(session, (sending) => {
    sending(requestId(request.message));
    return session.client.submit(request);
  });
}

/** Names a request that is slow, so that whoever interrupts the wait can still find out what became of it. */
async function awaitReceipt(
  session: Session,
  send: (sending: (id: Hash) => void) => Promise<Receipt>,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const receipt = await send((id) => {
    clearTimeout(timer);
    timer = setTimeout(() => session.context.output.note(`Waiting for request ${id}...`), QUIET_WAIT_MS);
  }).finally(() => clearTimeout(timer));
  return receiptResult(session, receipt);
}

async function writeOut(session: Session, unsigned: RequestFile, signers: Address[], file: string): Promise<Result> {
  const { accounts, client, context, status } = session;
  // A draft may take days to go round, so a wrong term is refused before anyone is asked to sign it.
  const refusal = unsigned.message.agreement && (await client.simulate(unsigned)).receipt.error;
  if (refusal) throw new Failure(refusal, { text: ['No draft was written.'] });
  const request = await signed(
    session,
    unsigned,
    signers.filter((address) => accounts.holds(address)),
  );
  const facts = await describeRequest(request);
  await writeRequestAt(file, request);
  const { json, text } = signingProgress(context, accounts, facts, file);
  return { json, text: [...requestLines(facts, accounts, status.time), '', ...text] };
}

async function signed({ accounts }: Session, unsigned: RequestFile, signers: Address[]): Promise<RequestFile> {
  let request = unsigned;
  for (const address of signers) request = await signRequest(request, await accounts.signerOf(address));
  return request;
}

export function expiryOf(text: string): number {
  try {
    const { months, ms } = parseDuration(text);
    if (months === 0 && ms > 0 && ms <= LIMITS.expiryMs) return ms;
  } catch (error) {
    throw error instanceof StipulaError ? commandError('USAGE', `--expires: ${error.message}`) : error;
  }
  throw commandError('USAGE', '--expires must be more than nothing and at most 30 days, as in 10m or 14D.');
}

export async function dryRun({ client, accounts }: Session, request: RequestFile): Promise<Result> {
  const { receipt, firings } = await client.simulate(request);
  const json = { ...receipt, firings, dry_run: true };
  const caveat = styled('warning', 'This was a dry run: nothing was signed or sent.');
  if (receipt.error) throw new Failure(receipt.error, { json, text: [caveat] });
  const names = { parties: (await describeRequest(request)).parties, nameOf: accounts.nameOf };
  const effects = [receipt, ...firings].flatMap((entry) => entryLines(entry, names));
  return { json, text: ['If it were sent now, the record would read:', ...effects, '', caveat] };
}

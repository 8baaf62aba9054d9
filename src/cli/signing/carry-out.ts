// What every command that makes a request does with it: tries it, writes it to a file, or signs and sends it.
import type { Simulation } from '../../client/actions/simulate.js';
import { describeRequest } from '../../client/offline.js';
import { signRequest, type RequestFile } from '../../client/request-file.js';
import type { Signer } from '../../client/signer.js';
import type { Address } from '../../protocol/address.js';
import { parseDuration } from '../../protocol/duration.js';
import type { Receipt } from '../../protocol/entries.js';
import { StipulaError } from '../../protocol/errors.js';
import { LIMITS } from '../../protocol/limits.js';
import { commandError } from '../error-codes.js';
import { writeJsonFile } from '../files.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { styled } from '../frame/output.js';
import type { Session } from '../session.js';
import { entryLines } from '../views/entry.js';
import { receiptResult } from '../views/receipt.js';
import { requestLines, signingProgress } from '../views/request.js';
import type { SendingInput } from './options.js';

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

/** A request that is sent at once expires soon, so that nobody can hold it back and play it later. */
const SENT_AT_ONCE: Expiry = { expiresInMs: 5 * 60_000 };

export async function carryOut(session: Session, input: SendingInput, plan: Plan): Promise<Result> {
  const { accounts, client, context } = session;
  const expiry = input.expires === undefined ? {} : { expiresInMs: expiryOf(input.expires) };
  if (input.dryRun && input.out !== undefined) throw commandError('USAGE', 'Give --dry-run or --out, not both.');
  if (input.dryRun) return dryRun(session, await plan.prepare(expiry));
  if (input.out !== undefined) {
    const held = plan.signers.filter((address) => accounts.holds(address));
    const request = await signed(session, await plan.prepare(expiry), held);
    const facts = await describeRequest(request);
    await writeJsonFile(input.out, request);
    const { json, text } = signingProgress(context, accounts, facts, input.out);
    return { json, text: [...requestLines(facts, accounts, session.status.time), '', ...text] };
  }
  const [first] = plan.signers;
  const soon = { ...SENT_AT_ONCE, ...expiry };
  const receipt =
    plan.send && first
      ? await plan.send(await accounts.signerOf(first), soon)
      : await client.submit(await signed(session, await plan.prepare(soon), plan.signers));
  return receiptResult(session, receipt);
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
  const { receipt, firings }: Simulation = await client.simulate(request);
  const json = { ...receipt, firings, dry_run: true };
  const caveat = styled('warning', 'This was a dry run: nothing was signed or sent.');
  if (receipt.error) throw new Failure(receipt.error, { json, text: [caveat] });
  const names = { parties: (await describeRequest(request)).parties, nameOf: accounts.nameOf };
  const effects = [receipt, ...firings].flatMap((entry) => entryLines(entry, names));
  return { json, text: ['If it were sent now, the record would read:', ...effects, '', caveat] };
}

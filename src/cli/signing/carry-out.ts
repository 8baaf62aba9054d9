// What every command that makes a request does with it: tries it, writes it to a file, or signs and sends it.
import { DIRECT_EXPIRY_MS } from '../../client/actions/prepare.js';
import type { AssetOrigin } from '../../client/describe/asset-origin.js';
import { earlierSending } from '../../client/describe/earlier-sending.js';
import { FailedError } from '../../client/errors.js';
import { describeRequest } from '../../client/offline.js';
import type { RequestFacts } from '../../client/describe/request-facts.js';
import type { RequestFile } from '../../client/request-file.js';
import { signRequest, type Signer } from '../../client/signer.js';
import type { Address } from '../../protocol/keys/address.js';
import { parseDuration } from '../../protocol/values/duration.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import { StipulaError } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { LIMITS } from '../../protocol/limits.js';
import { requestId, type Message } from '../../protocol/requests/request.js';
import { inputError } from '../../system/error-codes.js';
import { EXIT, type Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { styled, type Line } from '../../system/output.js';
import type { Session } from '../session/session.js';
import { assetLines } from '../views/assets.js';
import { calendarLines } from '../views/calendar.js';
import { entryLines } from '../views/entry.js';
import { receiptResult } from '../views/receipt.js';
import { requestLines, signingProgress } from '../views/request.js';
import { OpenFiles } from '../wallet/open-files.js';
import type { SendingInput } from './options.js';
import { withOrigins } from './origins.js';
import { adviceOn, withAdvice, type SealSource } from './refusals.js';
import { writeRequestAt } from './request-file.js';
import { SealClaims, type Spender } from './seal-claims.js';

interface Expiry {
  expiresInMs?: number;
}

export interface Plan {
  /** Whose keys sign. A file is written without those that the user does not hold. */
  signers: Address[];
  /** For a request that may spend seals. */
  spender?: Spender;
  prepare: (expiry: Expiry, avoidSeals: Hash[]) => Promise<RequestFile>;
  /** Where sending takes more than submitting what was prepared, such as picking seals again. */
  send?: (signer: Signer, expiry: Expiry, avoidSeals: Hash[]) => Promise<Receipt>;
  /** The assets to show before `send` signs. */
  origins?: () => Promise<AssetOrigin[]>;
}

const QUIET_WAIT_MS = 3_000;

export async function carryOut(session: Session, input: SendingInput, plan: Plan): Promise<Result> {
  const expiry = input.expires === undefined ? {} : { expiresInMs: expiryOf(input.expires) };
  const claims = await SealClaims.read(session, plan.spender, input.out);
  if (input.out !== undefined) return writeOut(session, plan, expiry, claims, input.out);
  if (!input.dryRun) return sendNow(session, plan, { expiresInMs: DIRECT_EXPIRY_MS, ...expiry }, claims);
  const request = await plan.prepare(expiry, claims.seals);
  claims.warnOfClash(request.message);
  return dryRun(session, request, sealSourceOf(plan));
}

/** What a signer relies on, and may not have typed. */
function settingLines(facts: RequestFacts, accounts: Session['accounts']): Line[] {
  return [...(facts.action === 'agreement' ? calendarLines(facts) : []), ...assetLines(facts, accounts)];
}

function sealSourceOf({ spender }: Plan): SealSource {
  return spender?.namesSeals ? 'named' : 'picked';
}

async function sendNow(session: Session, plan: Plan, expiry: Expiry, claims: SealClaims): Promise<Result> {
  const { accounts, context } = session;
  const { signers, prepare, send, origins } = plan;
  const show = (lines: Line[]): void => context.output.print(...(lines.length > 0 ? [...lines.slice(1), ''] : []));
  const isRead = !context.output.isJson;
  if (!send || !signers[0]) {
    const request = await prepare(expiry, claims.seals);
    if (isRead && request.attachments) show(settingLines(await factsOf(session, request), accounts));
    return submitSigned(session, await signed(session, request, signers), sealSourceOf(plan));
  }
  if (isRead && origins) show(assetLines({ asset_origins: await origins() }, accounts));
  const signer = await accounts.signerOf(signers[0]);
  return awaitReceipt(session, sealSourceOf(plan), (sending) => {
    const sign: Signer['sign'] = (id, request) => {
      claims.warnOfClash(request.message);
      sending(request.message);
      return signer.sign(id, request);
    };
    return send({ publicKey: signer.publicKey, sign }, expiry, claims.seals);
  });
}

export function submitSigned(session: Session, request: RequestFile, source: SealSource): Promise<Result> {
  const { message } = request;
  return awaitReceipt(session, source, async (sending) => {
    const forget = (): Promise<void> => new OpenFiles(session.context, message.chain_id).forget(requestId(message));
    sending(message);
    const receipt = await session.client.submit(request).catch(async (error: unknown) => {
      if (error instanceof FailedError) await forget();
      throw error;
    });
    await forget();
    return receipt;
  });
}

/** Names a request that is slow, so that whoever interrupts the wait can still find out what became of it. */
async function awaitReceipt(
  session: Session,
  source: SealSource,
  send: (sending: (message: Message) => void) => Promise<Receipt>,
): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  let latest: Message | undefined;
  const receipt = await send((message) => {
    latest = message;
    clearTimeout(timer);
    timer = setTimeout(
      () => session.context.output.note(`Waiting for request ${requestId(message)}...`),
      QUIET_WAIT_MS,
    );
  })
    .finally(() => clearTimeout(timer))
    .catch(async (error: unknown) => {
      throw await withAdvice(session, latest, error, source);
    });
  return receiptResult(session, receipt);
}

async function writeOut(
  session: Session,
  plan: Plan,
  expiry: Expiry,
  claims: SealClaims,
  file: string,
): Promise<Result> {
  const { accounts, client, context, status } = session;
  const prepare = (): Promise<RequestFile> => plan.prepare(expiry, claims.seals);
  const facts = await claims.writeOut(file, prepare, async (unsigned) => {
    // A draft may take days to go round, so a wrong term is refused before anyone is asked to sign it.
    const refusal = unsigned.message.agreement && (await client.simulate(unsigned)).receipt.error;
    if (refusal) throw new Failure(refusal, { text: ['No draft was written.'] });
    const held = plan.signers.filter((address) => accounts.holds(address));
    const request = await signed(session, unsigned, held);
    const described = await factsOf(session, request);
    await writeRequestAt(file, request);
    return described;
  });
  const { json, text } = signingProgress(context, accounts, facts, file);
  return { json, text: [...requestLines(facts, accounts, status.time), '', ...text] };
}

async function factsOf({ client }: Session, request: RequestFile): Promise<RequestFacts> {
  return withOrigins(client, request.message, await describeRequest(request));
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
    throw error instanceof StipulaError ? inputError('USAGE', `--expires: ${error.message}`) : error;
  }
  throw inputError('USAGE', '--expires must be more than nothing and at most 30 days, as in 10m or 14D.');
}

export async function dryRun(session: Session, request: RequestFile, source: SealSource): Promise<Result> {
  const { client, accounts } = session;
  const { receipt, firings } = await client.simulate(request);
  const json = { ...receipt, firings, dry_run: true };
  const caveat = styled('warning', 'This was a dry run: nothing was signed or sent.');
  const earlier = source === 'file' ? await earlierSending(client, requestId(request.message)) : undefined;
  if (earlier) {
    const status = earlier.request.status === 'applied' ? EXIT.done : EXIT.unknown;
    return { json: { ...earlier.request, dry_run: true, already_sent: true }, text: [earlier.words, caveat], status };
  }
  if (receipt.error) {
    const advice = (await adviceOn(session, request.message, receipt.error.code, source)) ?? [];
    throw new Failure(receipt.error, { json, text: [...advice, caveat] });
  }
  const facts = await factsOf(session, request);
  const names = { parties: facts.parties, calendar: facts.calendar, nameOf: accounts.nameOf };
  const effects = [receipt, ...firings].flatMap((entry) => entryLines(entry, names));
  return {
    json: { ...json, asset_origins: facts.asset_origins },
    text: ['If it were sent now, the record would read:', ...effects, ...settingLines(facts, accounts), '', caveat],
  };
}

import { describeRequest } from '../../client/offline.js';
import type { RequestFacts } from '../../client/describe/request-facts.js';
import type { RequestFile } from '../../client/request-file.js';
import { signRequest } from '../../client/signer.js';
import type { Address } from '../../protocol/keys/address.js';
import { protocolError } from '../../protocol/error-codes.js';
import { requestId } from '../../protocol/requests/request.js';
import { listInWords } from '../../protocol/words/english.js';
import { inputError } from '../../system/error-codes.js';
import { commandError } from '../error-codes.js';
import { section } from '../frame/table.js';
import { showFindings } from '../views/findings.js';
import type { Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { styled } from '../../system/output.js';
import { askYesOrNo, hasTerminal } from '../frame/prompt.js';
import { clientOf, doWithout } from '../session/session.js';
import { sourceLines } from '../views/contract.js';
import { requestLines, signerInWords, signingProgress } from '../views/request.js';
import { Accounts } from '../wallet/accounts.js';
import { OpenFiles, spendingOf } from '../wallet/open-files.js';
import type { ReviewInput } from './options.js';
import { withOrigins } from './origins.js';
import { readRequestAt, writeRequestAt } from './request-file.js';
import { warnOfClash } from './seal-claims.js';
import { refuseUnverified } from './unverified.js';

interface SignInput extends ReviewInput {
  file: string;
  as?: string;
  yes?: boolean;
  dryRun?: boolean;
  out?: string;
}

/** Signing needs no node, so a silent one must not hold it up for long. */
const LOOK_UP_MS = 3_000;

export async function sign(context: Context, input: SignInput): Promise<Result> {
  if (input.as === undefined && !input.dryRun) {
    throw inputError('USAGE', 'Name your key with --as KEY, or add --dry-run to read the request without signing.');
  }
  const accounts = await Accounts.offline(context);
  const address = input.as === undefined ? undefined : accounts.addressOf(input.as);
  const request = await withContract(context, await readRequestAt(input.file));
  const asking = clientOf({ ...context, timeoutMs: Math.min(context.timeoutMs, LOOK_UP_MS) });
  const facts = await withOrigins(asking, request.message, await describeRequest(request));
  const who = address && signerNamed(facts, address, accounts);
  if (address === undefined || input.dryRun) {
    present(context, input, { request, facts }, accounts);
    return { json: { ...facts, dry_run: true }, text: ['This was a dry run: nothing was signed.'] };
  }
  accounts.checkHeld(address);
  present(context, input, { request, facts }, accounts);
  if (facts.action === 'agreement') refuseUnverified(facts.contract?.verdict, input);
  const memory = new OpenFiles(context, facts.chain_id);
  if (spendingOf(request.message)) {
    const others = (await memory.all()).filter((note) => note.request_id !== facts.request_id);
    warnOfClash(
      context,
      others.filter(({ expires }) => expires > Date.now()),
      request.message,
    );
  }

  await confirm(context, input, `Sign this as ${who}?`);
  const signer = await accounts.signerOf(address);
  const signed = await signRequest(input.out === undefined ? await asItIsNow(request, input.file) : request, signer);
  const out = input.out ?? input.file;
  await writeRequestAt(out, signed);
  await memory.remember(signed.message, out);
  const signedFacts = { ...(await describeRequest(signed)), asset_origins: facts.asset_origins };
  const { json, text } = signingProgress(context, accounts, signedFacts, out);
  return { json, text: [styled('good', `Signed as ${who}.`), ...text] };
}

/** In a shared folder, someone else may have signed the file, or replaced it, while the user was reading. */
async function asItIsNow(shown: RequestFile, file: string): Promise<RequestFile> {
  const { message, signatures } = await readRequestAt(file);
  if (requestId(message) === requestId(shown.message)) return { ...shown, signatures };
  throw commandError(
    'FILE_CHANGED',
    `${file} now holds another request, so nothing was signed. Run the command again.`,
  );
}

/** A draft carries its contract. For one that does not, a node is asked. */
async function withContract(context: Context, request: RequestFile): Promise<RequestFile> {
  if (!request.message.agreement || request.attachments?.contract) return request;
  return (await clientOf(context).attach(request).catch(doWithout)) ?? request;
}

function present(
  context: Context,
  input: ReviewInput,
  { request, facts }: { request: RequestFile; facts: RequestFacts },
  accounts: Accounts,
): void {
  const { output, host } = context;
  const source = facts.action === 'call' ? null : facts.contract?.source;
  const lines = [
    ...(source ? [...section('The contract', sourceLines(source)).slice(1), ''] : []),
    ...requestLines(facts, accounts, Date.now()),
    '',
  ];
  output.print(...lines);
  // Whoever is asked must see it, even where standard output is a file or is kept for JSON.
  if (hasTerminal(context) && (output.isJson || !host.stdout.isTTY)) output.note(...lines);
  const code = request.message.deploy?.code ?? request.attachments?.contract;
  if (source && code) showFindings(context, code, input);
}

function signerNamed({ signers, action }: RequestFacts, address: Address, accounts: Accounts): string {
  const signer = signers.find((each) => each.address === address);
  if (signer || action === 'governance') return signerInWords(signer ?? { address, roles: [] }, accounts);
  const named = listInWords(signers.map((each) => signerInWords(each, accounts))) || 'nobody';
  const message = `The request does not name ${accounts.label(address)}. It is to be signed by ${named}.`;
  throw protocolError('UNEXPECTED_SIGNATURE', message);
}

async function confirm(context: Context, { yes }: SignInput, question: string): Promise<void> {
  // A program has nobody to ask, and has named both the file and the key.
  if (yes || (context.output.isJson && !hasTerminal(context))) return;
  const answer = await askYesOrNo(context, question);
  if (answer) return;
  const text = answer === undefined && !hasTerminal(context) ? ['To sign without being asked, add --yes.'] : [];
  throw new Failure(commandError('CANCELLED', 'Nothing was signed, and the file is as it was.'), { text });
}

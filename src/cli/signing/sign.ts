import { describeRequest } from '../../client/offline.js';
import { listInWords } from '../../client/plain-words.js';
import type { RequestFacts } from '../../client/request-facts.js';
import { signRequest, type RequestFile } from '../../client/request-file.js';
import type { Address } from '../../protocol/address.js';
import { protocolError } from '../../protocol/error-codes.js';
import { commandError } from '../error-codes.js';
import { writeJsonFile } from '../frame/files.js';
import { showFindings } from '../views/findings.js';
import type { Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { styled, type Line } from '../frame/output.js';
import { askYesOrNo, hasTerminal } from '../frame/prompt.js';
import { section } from '../frame/section.js';
import { clientOf, doWithout } from '../session/session.js';
import { sourceLines } from '../views/contract.js';
import { requestLines, signerInWords, signingProgress } from '../views/request.js';
import { Accounts } from '../wallet/accounts.js';
import type { ReviewInput } from './options.js';
import { readRequestAt } from './request-file.js';
import { refuseUnverified } from './unverified.js';

interface SignInput extends ReviewInput {
  file: string;
  as: string;
  yes?: boolean;
  dryRun?: boolean;
  out?: string;
}

export async function sign(context: Context, input: SignInput): Promise<Result> {
  // Offline, nothing shows whether the chain is for development. If it is not, its nodes refuse these keys.
  const accounts = await Accounts.open(context, { development: true });
  const address = accounts.addressOf(input.as);
  const request = await withContract(context, await readRequestAt(input.file));
  const facts = await describeRequest(request);
  const who = signerNamed(facts, address, accounts);
  if (!input.dryRun) accounts.checkHeld(address);

  const source = facts.action === 'call' ? null : facts.contract?.source;
  show(context, [
    ...(source ? [...section('The contract', sourceLines(source)).slice(1), ''] : []),
    ...requestLines(facts, accounts, Date.now()),
    '',
  ]);
  const code = request.message.deploy?.code ?? request.attachments?.contract;
  if (source && code) showFindings(context, code, input);
  if (input.dryRun) return { json: { ...facts, dry_run: true }, text: ['This was a dry run: nothing was signed.'] };
  if (facts.action === 'agreement') refuseUnverified(facts.contract?.verdict, input);

  await confirm(context, input, `Sign this as ${who}?`);
  const signed = await signRequest(request, await accounts.signerOf(address));
  const out = input.out ?? input.file;
  await writeJsonFile(out, signed);
  const { json, text } = signingProgress(context, accounts, await describeRequest(signed), out);
  return { json, text: [styled('good', `Signed as ${who}.`), ...text] };
}

/** A draft carries its contract. For one that does not, a node is asked. */
async function withContract(context: Context, request: RequestFile): Promise<RequestFile> {
  if (!request.message.agreement || request.attachments?.contract) return request;
  return (await clientOf(context).attach(request).catch(doWithout)) ?? request;
}

/** Whoever is asked must see it, even where standard output is a file or is kept for JSON. */
function show(context: Context, lines: Line[]): void {
  const { output, host } = context;
  output.print(...lines);
  if (hasTerminal(context) && (output.isJson || !host.stdout.isTTY)) output.note(...lines);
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

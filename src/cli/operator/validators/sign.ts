import { isIPv6 } from 'node:net';
import type { RequestFile } from '../../../client/request-file.js';
import { keySigner, signRequest } from '../../../client/signer.js';
import { ledgerError } from '../../../ledger/error-codes.js';
import { LOOPBACK } from '../../../network/addresses.js';
import { chainIdOf } from '../../../protocol/blocks/genesis.js';
import { checkChain } from '../../../protocol/requests/request-checks.js';
import { requestId, toRequest } from '../../../protocol/requests/request.js';
import { counted } from '../../../protocol/words/english.js';
import type { NodeStatus } from '../../../shapes/status.js';
import { commandError } from '../../error-codes.js';
import { writeJsonFile } from '../../../system/files.js';
import { changed, commandLine, type Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import type { Line } from '../../../system/output.js';
import { askYesOrNo } from '../../frame/prompt.js';
import { timeInWords } from '../../../client/describe/wording.js';
import { operatorError } from '../../../host/error-codes.js';
import { askStatus } from '../node-status.js';
import { NodeFolder } from '../../../host/folder.js';
import { describeChange, readChangeFile, tallyOf, type Tally } from './change.js';

const OWN_NODE_MS = 5_000;

export async function signChange(
  context: Context,
  input: { file: string; dir?: string; yes?: boolean },
): Promise<Result> {
  const folder = await NodeFolder.named(input, context.host.env);
  const signer = await keySigner(await folder.readKey());
  const request = await readChangeFile(input.file);
  const genesis = await folder.readGenesis();
  if (genesis) checkChain(toRequest(request), chainIdOf(genesis));
  const status = await askOwnNode(context, folder, request.message.chain_id);
  if (status) checkStanding(request, signer.publicKey, status);

  const offline = status ? [] : ['', "This folder's node does not answer, so the present validators cannot be named."];
  context.output.note(...describeChange(request, status?.validators), ...offline, '');
  if (!input.yes && !(await askYesOrNo(context, `Sign this with the key in ${folder.path}?`))) {
    throw commandError('CANCELLED', 'Nothing was signed. Answer yes, or add --yes.');
  }
  const signed = await signRequest(request, signer);
  await writeJsonFile(input.file, signed);

  const tally = status && tallyOf(signed, status.validators);
  const signatures = signed.signatures.length;
  return {
    json: { request_id: requestId(signed.message), file: input.file, signatures, ...tally },
    text: [`Signed. ${input.file} now has ${counted(signatures, 'signature')}.`, nextStep(context, input.file, tally)],
  };
}

/** The operator's own node, since the names that it gives are what the signer relies on. */
async function askOwnNode(context: Context, folder: NodeFolder, chainId: string): Promise<NodeStatus | undefined> {
  const { host = LOOPBACK, port } = await folder.readSettings();
  if (!port) return undefined;
  const nodes: [string] = [`http://${isIPv6(host) ? `[${host}]` : host}:${port}`];
  const answer = await askStatus(changed(context, { nodes, timeoutMs: OWN_NODE_MS })).catch(() => undefined);
  return answer?.status.chain_id === chainId && answer.status.health !== 'syncing' ? answer.status : undefined;
}

function checkStanding({ message }: RequestFile, publicKey: string, { validators, time }: NodeStatus): void {
  if (!validators.some(({ public_key }) => public_key === publicKey)) {
    throw operatorError('NOT_A_VALIDATOR', 'This node is not a validator, so its signature would not count.');
  }
  if (message.expires <= time) {
    throw ledgerError('EXPIRED', `The request expired at ${timeInWords(message.expires)}. Propose it again.`);
  }
}

function nextStep(context: Context, file: string, tally: Tally | undefined): Line {
  if (tally && tally.needed > 0)
    return `It takes ${tally.needed} more. Pass it on to ${tally.not_signed.join(' or ')}.`;
  const submit = commandLine(context, 'validators', 'submit', file);
  return [tally ? 'That is enough. Send it with ' : 'Once enough have signed, send it with ', submit];
}

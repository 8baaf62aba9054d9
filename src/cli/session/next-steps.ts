// The client's errors say what went wrong. The command adds its exit status, and what to type next.
import { WAIT_FOR_PROXY } from '../../client/connection/proxy-fault.js';
import {
  FailedError,
  OutcomeUnknownError,
  ProxyUnavailable,
  RefusedError,
  UnavailableError,
} from '../../client/errors.js';
import type { Receipt } from '../../protocol/blocks/entries.js';
import { own } from '../../protocol/values/value.js';
import { commandLine, type Context } from '../frame/context.js';
import { EXIT } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { styled, type Line } from '../../system/output.js';
import { shortId } from '../../client/describe/wording.js';

const WHERE_THE_URL_IS = 'The URL is that of --node, or else of STIPULA_NODE.';

/** By error code: a sentence, and the words of the command that it leads to, if any. */
const NEXT_STEPS: Record<string, [string, ...string[]]> = {
  NODE_UNREACHABLE: ['Name a running node with --node URL, or start a network on this machine with "stipula devnet".'],
  BAD_ANSWER: ["Check --node: it takes the URL of a node's HTTP port."],
  PROXY_REFUSED: [WHERE_THE_URL_IS],
  UNTRUSTED_CERTIFICATE: [WHERE_THE_URL_IS],
  REDIRECTED: [WHERE_THE_URL_IS],
  HOST_NOT_ALLOWED: [WHERE_THE_URL_IS],
  WRONG_CHAIN: ['Name a node of the right chain with --node.'],
  UNKNOWN_CONTRACT: ['To see the deployed contracts: ', 'list', '--deployed'],
  UNKNOWN_INSTANCE: ['An instance has the id that its agreement printed. To see yours: ', 'list'],
  UNKNOWN_ID: ["A seal that is spent, or someone else's, needs its whole id. To see your instances: ", 'list'],
  UNKNOWN_ASSET: ["To see the chain's assets: ", 'asset', 'list'],
  INVALID_ASSETS: ['Give --asset NAME=SYMBOL for one asset, or --asset SYMBOL for all the rest.'],
  UNKNOWN_SEAL: ['Leave out --seal, and seals are picked for you.'],
  INSUFFICIENT_FUNDS: ['"stipula balance ACCOUNT" shows what an account owns.'],
};

function nextStep(context: Context, code: string): Line[] | undefined {
  const [sentence, ...words] = own(NEXT_STEPS, code) ?? [];
  return sentence === undefined ? undefined : [[sentence, words.length > 0 ? commandLine(context, ...words) : '']];
}

export function recordedAsFailed({ request_id, height }: Receipt): Line {
  return styled('faint', `Request ${request_id} is recorded as failed, in block ${height}.`);
}

export function withNextStep(context: Context, error: unknown): unknown {
  if (error instanceof FailedError) {
    const { receipt } = error;
    const { type, instance_id: id } = receipt;
    const showing =
      type === 'call' && id ? [['To see what can be done: ', commandLine(context, 'show', shortId(id))]] : [];
    return new Failure(error, {
      json: receipt,
      text: [recordedAsFailed(receipt), ...(nextStep(context, error.code) ?? showing)],
    });
  }
  if (error instanceof OutcomeUnknownError) {
    const text: Line[] = [
      'It may still take effect, so do not repeat the command before you know. To find out:',
      ['  ', commandLine(context, 'show', error.requestId)],
    ];
    return new Failure(error, { json: { request_id: error.requestId, status: 'pending' }, text, status: EXIT.unknown });
  }
  if (error instanceof ProxyUnavailable) return new Failure(error, { text: [WAIT_FOR_PROXY], status: EXIT.unknown });
  if (error instanceof UnavailableError) {
    const text = nextStep(context, error.code) ?? ['Try again, with a longer --timeout or with another --node.'];
    return new Failure(error, { text, status: EXIT.unknown });
  }
  return error instanceof RefusedError ? new Failure(error, { text: nextStep(context, error.code) }) : error;
}

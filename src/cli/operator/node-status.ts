import { pastBusyProxy } from '../../client/connection/backoff.js';
import { badAnswer, NodeFault } from '../../client/connection/node-fault.js';
import { nodeAt } from '../../client/connection/node-url.js';
import { WAIT_FOR_PROXY } from '../../client/connection/proxy-fault.js';
import type { Status } from '../../shapes/status.js';
import { commandLine, elsewhere, type Context } from '../frame/context.js';
import { EXIT } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { getJsonOnce } from '../../host/http-json.js';

function isStatus(value: unknown): value is Status {
  const status = (value ?? {}) as Partial<Status>;
  const lists = [status.validators, status.nodes, status.warnings, status.evidence, status.p2p];
  return typeof status.state_hash === 'string' && typeof status.time === 'number' && lists.every(Array.isArray);
}

/** For the answer to a question that was asked as time ran out. */
const GRACE_MS = 2_000;

interface Answer {
  /** With its login, to ask again. */
  node: string;
  /** To show. */
  url: string;
  status: Status;
}

/** From the first node that answers. They share the time that there is. */
export async function askStatus(context: Context): Promise<Answer> {
  const { nodes, timeoutMs } = context;
  const deadline = performance.now() + timeoutMs;
  const faults = new Map<string, NodeFault>();
  const askEach = async (): Promise<Answer> => {
    for (const node of nodes) {
      const last = faults.get(node);
      if (last && (!last.facts.isProxyBusy || last.notBefore > performance.now())) continue;
      try {
        return await statusOf(node, Math.min(timeoutMs / nodes.length, deadline + GRACE_MS - performance.now()));
      } catch (error) {
        if (!(error instanceof NodeFault)) throw error;
        faults.set(node, error);
      }
    }
    const busy = [...faults.values()].filter(({ facts }) => facts.isProxyBusy);
    throw busy.toSorted((a, b) => a.notBefore - b.notBefore)[0] ?? noAnswer(context, [...faults.values()]);
  };
  return pastBusyProxy(askEach, deadline).catch((error: unknown) => {
    throw error instanceof NodeFault ? noAnswer(context, [...faults.values()]) : error;
  });
}

async function statusOf(node: string, timeoutMs: number): Promise<Answer> {
  const { url } = nodeAt(node);
  const status = await getJsonOnce(node, '/v1/status', timeoutMs);
  if (!isStatus(status)) throw badAnswer(url, 'is not a Stipula node');
  return { node, url, status };
}

function noAnswer(context: Context, faults: NodeFault[]): Failure {
  const named = faults.find(({ code }) => code !== 'NODE_UNREACHABLE' && code !== 'BAD_ANSWER');
  const devnet = commandLine(elsewhere(context), 'devnet').text;
  const advice = faults.some(({ facts }) => facts.isFromProxy)
    ? WAIT_FOR_PROXY
    : `Name another with --node, or start a network on this machine with: ${devnet}`;
  const message = [...faults.map((fault) => fault.message), ...(named ? [] : [advice])].join('\n');
  return new Failure({ code: named?.code ?? 'NODE_UNREACHABLE', message }, { status: EXIT.unknown });
}

import type { NodeStatus } from '../../node/service.js';
import { StipulaError } from '../../protocol/errors.js';
import { commandLine, elsewhere, type Context } from '../frame/context.js';
import { getJson } from './http-json.js';

export type ServedStatus = NodeStatus & { p2p: string[] };

function isStatus(value: unknown): value is ServedStatus {
  const status = (value ?? {}) as Partial<ServedStatus>;
  const lists = [status.validators, status.nodes, status.warnings, status.evidence, status.p2p];
  return typeof status.state_hash === 'string' && typeof status.time === 'number' && lists.every(Array.isArray);
}

/** From the first node that answers. They share the time that there is. */
export async function askStatus(context: Context): Promise<{ url: string; status: ServedStatus }> {
  for (const url of context.nodes) {
    const timeoutMs = Math.ceil(context.timeoutMs / context.nodes.length);
    const status = await getJson(`${url}/v1/status`, timeoutMs).catch(() => undefined);
    if (isStatus(status)) return { url, status };
  }
  const devnet = commandLine(elsewhere(context), 'devnet').text;
  const advice = `Name another with --node, or start a network on this machine with: ${devnet}`;
  throw new StipulaError('NODE_UNREACHABLE', `No Stipula node answers at ${context.nodes.join(' or ')}.\n${advice}`);
}

import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { ForkError } from '../../../node/fork.js';
import type { Log } from '../../../node/ports.js';
import { HaltError } from '../../../protocol/errors.js';
import type { Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { indented } from '../../../system/output.js';
import { table } from '../../frame/table.js';
import { stopSignal, whenAborted } from '../stop-signal.js';
import type { Plan, RunningNode } from '../../../host/assemble.js';
import { NodeFolder } from '../../../host/folder.js';
import { saveFork } from '../../../host/fork-file.js';
import { openLog } from '../../../host/log.js';
import { givenSettings, ignoredVariables } from '../../../host/settings.js';

/** Each write is atomic and each answer was synced, so whatever is still open by then can be cut off. */
const CLOSING_MS = 3_000;

/** Where memory is plentiful, V8 would let garbage grow to three times what is in use before collecting it. */
const HEAP_GROWTH_PERCENT = 50;

/** What `stipula node --json` prints once it serves. */
export interface NodeReport {
  chain_id: string;
  url: string;
  p2p: string[];
  public_key: string;
  validator: boolean;
  height: number;
  dir: string;
  pid: number;
}

export async function runNode(context: Context, input: { dir?: string; genesis?: string }): Promise<void> {
  const stopped = whenAborted(stopSignal());
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  const { env } = context.host;
  const folder = await NodeFolder.named(context, input);
  const given = givenSettings(input, env);
  const saved = await folder.readSettings(given);
  const log = openLog(context.host, { ...saved, ...given });
  for (const warning of ignoredVariables(given, env)) log.warn({}, warning);
  const plan: Plan = { folder, saved, given, log, genesisFile: input.genesis ?? (env.STIPULA_GENESIS || undefined) };
  const closers: (() => Promise<void>)[] = [];

  async function serve(): Promise<never> {
    // Loaded only now, so that a signal or a wrong setting is not kept waiting for libp2p.
    const { assembleNode } = await import('../../../host/assemble.js');
    const running = await assembleNode(plan, (close) => closers.unshift(close));
    context.output.report(describe(running, folder));
    const halt = await running.node.halted;
    throw halt instanceof ForkError ? await saveFork(folder, halt.fork) : halt;
  }

  async function close(): Promise<void> {
    for (const closer of closers.splice(0))
      await closer().catch((err: unknown) => log.debug({ err }, 'Closing failed'));
  }

  try {
    await Promise.race([serve(), stopped, firstCrash(log)]);
    log.info({}, 'Stopping');
  } finally {
    await Promise.race([close(), sleep(CLOSING_MS)]);
  }
}

/** A promise that one of libp2p's many tasks leaves unheeded must not give a stranger a way to stop the node. */
function firstCrash(log: Log): Promise<never> {
  return new Promise((_, reject) => {
    process.on('uncaughtException', reject);
    process.on('unhandledRejection', (err) => {
      if (err instanceof HaltError) reject(err);
      else log.error({ err }, 'A background task failed');
    });
  });
}

function describe({ node, url, p2p }: RunningNode, folder: NodeFolder): Result {
  const { chain_id, name, public_key, validator, height } = node.status();
  const json: NodeReport = { chain_id, url, p2p, public_key, validator, height, dir: folder.path, pid: process.pid };
  const facts = [
    ['Chain id', chain_id],
    ['HTTP', url],
    ...p2p.map((address, index) => [index === 0 ? 'Peers join at' : '', address]),
    ['Folder', folder.path],
  ];
  const role = validator ? 'a validator' : 'a follower';
  return { json, text: [`Running as ${role} of ${name}, from height ${height}.`, ...indented(table(facts))] };
}

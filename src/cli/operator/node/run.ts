import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import type { AssembledNode } from '../../../host/assemble.js';
import { Opened, planFor } from '../../../host/plan.js';
import type { Log } from '../../../node/ports.js';
import { HaltError } from '../../../protocol/errors.js';
import type { Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { indented } from '../../../system/output.js';
import { table } from '../../frame/table.js';
import { stopSignal, whenAborted } from '../../../system/stop-signal.js';
import { NodeFolder } from '../../../host/folder.js';
import { givenSettings, ignoredVariables } from '../../../host/settings.js';

/** Each write is atomic and each answer was synced, so whatever is still open by then can be cut off. */
const CLOSING_MS = 3_000;

/** Where memory is plentiful, V8 would let garbage grow to three times what is in use before collecting it. */
const HEAP_GROWTH_PERCENT = 50;

/**
 * A lightly loaded node runs much code a few times a block, and V8 would leave that to its interpreter for thousands of
 * blocks. Later versions of V8 have no such flag, and a compiler of their own for this.
 */
function compileSooner(): void {
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=30000');
  setFlagsFromString('--always-sparkplug');
}

export async function runNode(context: Context, input: { dir?: string; genesis?: string }): Promise<void> {
  const stopped = whenAborted(stopSignal());
  setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  compileSooner();
  const { env } = context.host;
  const folder = await NodeFolder.named(input, context.host.env);
  const given = givenSettings(input, env);
  const genesisFile = input.genesis ?? (env.STIPULA_GENESIS || undefined);
  const plan = await planFor({ folder, given, genesisFile }, context.host);
  const { log } = plan;
  for (const warning of ignoredVariables(given, env)) log.warn({}, warning);
  const opened = new Opened(log);

  async function serve(): Promise<never> {
    // Loaded only now, so that a signal or a wrong setting is not kept waiting for libp2p.
    const { assembleNode } = await import('../../../host/assemble.js');
    const node = await assembleNode(plan, opened);
    context.output.report(describe(node));
    throw await node.halted;
  }

  try {
    await Promise.race([serve(), stopped, firstCrash(log)]);
    log.info({}, 'Stopping');
  } finally {
    await Promise.race([opened.close(), sleep(CLOSING_MS)]);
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

function describe({ report, chainName }: AssembledNode): Result {
  const { chain_id, url, p2p, validator, height, dir } = report;
  const facts = [
    ['Chain id', chain_id],
    ['HTTP', url],
    ...p2p.map((address, index) => [index === 0 ? 'Peers join at' : '', address]),
    ['Folder', dir],
  ];
  const role = validator ? 'a validator' : 'a follower';
  return {
    json: report,
    text: [`Running as ${role} of ${chainName}, from height ${height}.`, ...indented(table(facts))],
  };
}

// What must hold once every fault has ended and the network has had its time.
import { readAsset } from '../../src/ledger/records.js';
import { blockHash } from '../../src/protocol/blocks/block.js';
import type { StateReader } from '../../src/protocol/state/state.js';
import type { World } from './world.js';

/** Why the network has not come to rest, or undefined if it has. */
export function unfinished(world: World): string | undefined {
  const { audit } = world;
  for (const { name, node, halt, height } of world.honest) {
    if (halt) return `${name} halted: ${halt.stack}`;
    if (!node) return `${name} is not running`;
    const status = node.status();
    if (status.height !== audit.blocks.length || height !== status.height)
      return `${name} is at height ${height} of ${audit.blocks.length}`;
    if (status.next_deadline !== null) return `${name} has a deadline that has not fired`;
  }
  for (const [host, requests] of audit.owed) {
    const lost = [...requests].find(({ id, message }) => !audit.receipts.has(id) && !hasCome(world, message.expires));
    if (lost) return `the ${lost.action} ${lost.id}, which ${host.name} accepted, has not committed`;
  }
  return undefined;
}

function hasCome(world: World, chainTimeMs: number): boolean {
  return world.honest.some(({ node, skewMs }) => Math.abs(skewMs) < 60_000 && chainTimeMs <= node!.timeMs());
}

export function checkEnd(world: World): void {
  checkHistory(world);
  checkExpiries(world);
  checkDeadlines(world);
  checkConduct(world);
  checkSupply(world, world.honest[0].node!.store.state);
}

function checkHistory({ audit, honest }: World): void {
  for (const { name, node } of honest) {
    const { archive, firstHeight, head, state } = node!.store;
    for (const { header } of audit.blocks.slice(firstHeight - 1)) {
      const stored = archive.certifiedHeader(header.height)?.header;
      if (!stored || blockHash(stored) !== blockHash(header))
        audit.fail(`${name} stores another block ${header.height}`);
    }
    if (head.height > 0 && state.hash !== audit.blocks.at(-1)!.header.state_hash)
      audit.fail(`${name} has another state`);
    for (const [id, { height, status }] of audit.receipts) {
      if (height >= firstHeight && node!.statusOf(id)?.status !== status)
        audit.fail(`${name} lost the receipt of ${id}`);
    }
  }
}

/** "Expired" is final, and no request is left pending for ever. */
function checkExpiries({ audit }: World): void {
  for (const [id, height] of audit.reportedIncluded) {
    if (audit.receipts.get(id)?.height !== height) audit.fail(`${id} is not in block ${height}, as a node had said`);
  }
  for (const [height, horizonMs] of audit.horizons) {
    if (audit.blocks[height]?.header.time < horizonMs)
      audit.fail(`block ${height + 1} is older than a node had promised`);
  }
  for (const [{ name, node }, requests] of audit.owed) {
    const left = [...requests].find(({ id }) => node!.statusOf(id)?.status === 'pending');
    if (left) audit.fail(`${name} still calls ${left.id} pending`);
  }
}

function checkDeadlines({ audit }: World): void {
  const entries = audit.blocks.flatMap((block) => block.entries.map(({ entry }) => entry));
  const set = entries.flatMap(({ instance_id, effects }) =>
    effects.flatMap((effect) =>
      effect.type === 'deadline' ? `${instance_id} ${effect.obligation} ${effect.due}` : [],
    ),
  );
  const fired = entries.flatMap((it) =>
    it.type === 'obligation' ? `${it.instance_id} ${it.obligation} ${it.due}` : [],
  );
  if (set.sort().join() !== fired.sort().join())
    audit.fail(`${set.length} deadlines were set and ${fired.length} fired`);
}

function checkSupply({ audit, genesis }: World, state: StateReader): void {
  const records = (prefix: string) => Array.from(state.keys(prefix), (key) => JSON.parse(state.get(key)!));
  const faucets = [...audit.receipts.values()].filter(({ type, status }) => type === 'faucet' && status === 'applied');
  for (const { symbol, balances } of genesis.assets) {
    const sealed = records('seal/').flatMap(({ asset, units }) => (asset === symbol ? units : []));
    const held = records('instance/').flatMap(({ kinds, holding_units }) =>
      kinds[0]?.symbol === symbol ? Object.values(holding_units) : [],
    );
    const found = [...sealed, ...held].reduce((sum, units) => sum + BigInt(units), 0n);
    const made = BigInt(100_000 * balances.length + (symbol === 'EUR' ? 100 * faucets.length : 0));
    if (found !== made || BigInt(readAsset(state, symbol).supply_units) !== made) {
      audit.fail(`${made} units of ${symbol} were made, and ${found} are there`);
    }
  }
}

/** No honest node was blamed for anything, or met a fault in its own code. */
function checkConduct({ audit, honest, network }: World): void {
  const drop = network.drops.find(({ by, peer }) => !by.faulty && !peer.faulty);
  if (drop) audit.fail(`${drop.by.name} dropped the honest ${drop.peer.name}: ${drop.reason}`);
  const blameless = honest.filter(({ forgetful }) => !forgetful).map(({ key }) => key.publicKey);
  for (const { name, node, logged } of honest) {
    const error = logged.find(({ level }) => level === 'error');
    if (error) audit.fail(`${name} logged "${error.message}": ${(error.facts.err as Error)?.stack}`);
    if (node!.status().evidence.some(({ validator }) => blameless.includes(validator))) {
      audit.fail(`${name} holds evidence against an honest validator`);
    }
  }
}

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NODE_LIMITS } from '../../src/node/limits.js';
import { Roster } from '../../src/node/heartbeats/roster.js';
import { decodeAnswer, decodeMessage, decodeQuestion, encode } from '../../src/node/peers/wire.js';
import { lose } from '../simulation/faults.js';
import { standInKey } from '../simulation/stand-in-keys.js';
import { throwsCode } from '../support/refusals.js';
import { calmWorld, commit, started, tell } from './calm-world.js';

const ANSWERS = ['bodies', 'recall', 'blocks', 'snapshot', 'changes', 'chunk'];
const DECODERS = [decodeMessage, decodeQuestion, ...ANSWERS.map((type) => (payload) => decodeAnswer(type, payload))];

/** A network that has said everything once, and one payload of each shape. */
async function recordTraffic() {
  const samples = new Map<string, string>();
  const world = await calmWorld(4, (it) =>
    lose(it, (_from, _to, payload) => {
      const head = JSON.parse(payload.split('\n', 1)[0] || '{}');
      samples.set(head.type ?? `answer ${Object.keys(head).join()}`, payload);
      return false;
    }),
  );
  const mend = lose(world, (_from, _to, payload) => /"precommit"|"type":"requests"/.test(payload));
  world.hosts[0].node.submit(world.faucet());
  await world.run(3_000);
  mend();
  await commit(world, world.hosts[0], world.faucet(), 5_000);
  await started(world, 'by snapshot', { snapshotSync: true });
  await started(world, 'by blocks');
  await world.run(100);
  const shapes = 'heartbeat have requests offer votes proposal prevotes recall bodies blocks snapshot changes chunk';

  assert.equal(
    shapes.split(' ').filter((shape) => !samples.has(shape)),
    [],
  );
  assert.is(samples.size, 13 + ANSWERS.length);
  return { world, samples: [...samples.values()] };
}

const leaves = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(0, 1, 2, -1, 2 ** 53 - 1, 2 ** 53, '0'.repeat(64)),
);

function replaceOne(value, choices: number[], leaf) {
  const keys = value && typeof value === 'object' ? Object.keys(value) : [];
  if (keys.length === 0 || choices.length === 0) return leaf;
  const key = keys[choices[0] % keys.length];
  return Object.assign(value, { [key]: replaceOne(value[key], choices.slice(1), leaf) });
}

function spoiled(samples: string[]) {
  const sample = fc.constantFrom(...samples);
  const inValue = fc
    .tuple(sample, fc.nat(), fc.array(fc.nat(), { minLength: 1, maxLength: 5 }), leaves)
    .map(([payload, at, choices, leaf]) => {
      const lines = payload.split('\n');
      return lines
        .with(at % lines.length, JSON.stringify(replaceOne(JSON.parse(lines[at % lines.length]), choices, leaf)))
        .join('\n');
    });
  const inText = fc
    .tuple(sample, fc.nat(), fc.nat(8), fc.string({ unit: 'binary', maxLength: 4 }))
    .map(
      ([payload, at, cut, text]) =>
        payload.slice(0, at % payload.length) + text + payload.slice((at % payload.length) + cut),
    );
  return fc.oneof({ arbitrary: inValue, weight: 4 }, inText, sample, fc.json());
}

test('each decoder gives back what it can encode again, or throws INVALID_MESSAGE', async () => {
  const { samples } = await recordTraffic();
  const check = (payload: string) => {
    for (const decode of DECODERS) {
      let decoded;
      try {
        decoded = decode(payload);
      } catch (error) {
        assert.is(error.code, 'INVALID_MESSAGE', error.stack);
        continue;
      }
      assert.equal(decode(encode(decoded)), decoded);
    }
  };
  fc.assert(fc.property(spoiled(samples), check), { seed: 4, numRuns: 1_500 });
});

test('no spoiled message or question harms a node, or gets an honest peer dropped', async () => {
  const { world, samples } = await recordTraffic();
  const [host] = world.hosts;
  const stranger = await started(world, 'stranger', { faulty: true });
  let handlers;
  host.conduct.listen = (given) => (handlers = given);
  host.crash();
  host.start();
  await world.run(100);
  for (const [index, payload] of fc.sample(spoiled(samples), { seed: 5, numRuns: 1_500 }).entries()) {
    handlers.onMessage(payload, stranger.name);
    for (const topic of ['requests', 'consensus', 'heartbeats']) handlers.onGossip(topic, payload, stranger.name);
    handlers.onQuestion(payload, stranger.name).catch(() => undefined);
    world.network.cuts.clear();
    await world.run(1);
    if (index % 100 === 0) await commit(world, host, world.faucet(), 3_000);
  }
  assert.equal([host.halt, host.logged.filter(({ level }) => level === 'error')], [undefined, []]);
  assert.equal(new Set(world.network.drops.map(({ peer }) => peer.name)), new Set(['stranger']));
});

test('lists and lines past their limits are refused', () => {
  const ids = Array(NODE_LIMITS.offeredRequests + 1).fill('0'.repeat(64));
  assert.is(decodeMessage(encode({ type: 'offer', ids: ids.slice(1) })).ids.length, NODE_LIMITS.offeredRequests);
  throwsCode(() => decodeMessage(encode({ type: 'offer', ids })), 'INVALID_MESSAGE', 'at most 1000');
  throwsCode(() => decodeMessage(`{"type":"requests"}${'\n'.repeat(5e6)}`), 'INVALID_MESSAGE', 'over the limits');
  throwsCode(() => decodeMessage('['.repeat(5e6)), 'INVALID_MESSAGE', 'over the limits');
  throwsCode(() => decodeMessage('['.repeat(5e5) + ']'.repeat(5e5)), 'INVALID_MESSAGE');
});

test('heartbeats from unknown keys are kept up to a limit, and forgotten when they stop', async () => {
  const world = await calmWorld(1);
  const [host] = world.hosts;
  const stranger = await started(world, 'stranger');
  const { store } = stranger.node;
  for (let index = 0; index < 2 * NODE_LIMITS.followersHeard; index++) {
    const ports = {
      store,
      key: standInKey(`${index}`),
      network: { self: 'nobody' },
      clock: { nowMs: () => world.timeMs },
    };
    await tell(world, stranger, host, new Roster(ports).sign(store.head, 'clear'));
  }
  assert.is(host.node.status().nodes.length, NODE_LIMITS.followersHeard + 1);
  await world.run(65_000);
  assert.is(host.node.status().nodes.length, 1);
});

test.run();

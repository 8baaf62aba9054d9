import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CALM } from '../simulation/simulated-network.js';
import { calmWorld } from './calm-world.js';

const clockWarnings = (world) =>
  world.hosts.flatMap(({ node }) => node.status().warnings.filter((it) => /clock/.test(it)));

test('heartbeats that queue for longer than the tolerance are not taken for a wrong clock', async () => {
  const world = await calmWorld();
  for (let delayMs = 1_000; delayMs <= 12_000; delayMs += 1_000) {
    world.network.weather = { ...CALM, delayMs };
    await world.run(2_000);
    assert.equal(clockWarnings(world), [], `with a delay of ${delayMs} ms`);
  }
  assert.ok(world.hosts.every(({ node }) => node.status().validators.every(({ live }) => live)));
  assert.equal(new Set(world.hosts.map(({ node }) => node.timeMs())), new Set([world.timeMs]));
});

for (const stepMs of [20_000, -20_000]) {
  test(`a clock that jumps by ${stepMs} ms is noticed within seconds, and so is its mending`, async () => {
    const world = await calmWorld();
    await world.run(10_000);
    world.hosts[1].skewMs = stepMs;
    await world.run(8_000);
    assert.is(clockWarnings(world).length, 4);
    world.hosts[1].skewMs = 0;
    await world.run(8_000);
    assert.equal(clockWarnings(world), []);
  });
}

test.run();

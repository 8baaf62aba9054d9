import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { contractId } from '../../src/protocol/requests/contract.js';
import { DAY_MS, HOUR_MS } from '../../src/protocol/values/duration.js';
import { sealsOf } from '../../src/ledger/records.js';
import { CALM } from '../simulation/simulated-network.js';
import { ACCOUNTS } from '../simulation/world.js';
import { exampleCode } from '../support/local-chain.js';
import { calmWorld, commit, restart, within } from './calm-world.js';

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
    assert.is(clockWarnings(world).length, 1);
    assert.ok(Math.abs(world.hosts[1].node.timeMs() - world.timeMs) <= 1);
    await world.run(20_000);
    assert.is(clockWarnings(world).length, 4);
    world.hosts[1].skewMs = 0;
    await world.run(8_000);
    assert.equal(clockWarnings(world), []);
  });
}

const YEAR_MS = 365 * DAY_MS;

/** A rental that is paid for, and ends by itself after `period`. */
async function rented(validators: number, period: string) {
  const world = await calmWorld(validators);
  const [host] = world.hosts;
  const [owner, renter] = ACCOUNTS;
  const code = exampleCode('rental');
  await commit(world, host, world.request({ deploy: { deployer: owner.address, code } }, [owner]));
  const parties = { Owner: owner.address, Renter: renter.address };
  const agreement = {
    contract_id: contractId(code),
    parties,
    arguments: { price: '12', period },
    assets: { '*': 'EUR' },
  };
  const { instance_id } = await commit(world, host, world.request({ agreement }, [owner, renter]));
  const call = (key, name, more = {}) =>
    world.request({ call: { contract_instance_id: instance_id, function: name, caller: key.address, ...more } }, [key]);
  await commit(world, host, call(owner, 'offer', { arguments: { description: 'a bike' } }));
  const { id } = sealsOf(host.node.store.state, renter.address).find(({ asset }) => asset === 'EUR');
  await commit(world, host, call(renter, 'pay', { payments: { money: { amount: '12', seals: [id] } } }));
  const hasFired = () => host.node.status().next_deadline === null;
  return { world, host, hasFired, end: () => call(renter, 'end') };
}

for (const [validators, jumpMs, forMs] of [
  [1, YEAR_MS, 3_000],
  [1, YEAR_MS, 600_000],
  [1, DAY_MS, 15_000],
  [1, -YEAR_MS, 60_000],
  [4, YEAR_MS, 60_000],
]) {
  test(`${validators} validators whose clocks are off by ${jumpMs} ms for ${forMs} ms keep the true time, and warn`, async () => {
    const { world, host, hasFired } = await rented(validators, '2h');
    for (const it of world.hosts) it.skewMs = jumpMs;
    const request = world.faucet({ expires: world.timeMs + 60_000 });
    host.node.submit(request);
    await world.run(forMs);
    assert.match(host.node.status().warnings.join(), /clock has jumped to (365 days|24 hours) (ahead|behind)/);
    assert.ok(host.logged.some(({ level, message }) => level === 'warn' && /clock has jumped/.test(message)));
    for (const it of world.hosts) it.skewMs = 0;
    await world.run(2_500);
    assert.equal([hasFired(), host.node.statusOf(request.id).status, clockWarnings(world)], [false, 'applied', []]);
    assert.ok(Math.abs(host.node.store.head.time - world.timeMs) < forMs + 3_000);
    assert.is((await commit(world, host)).time > world.timeMs - 300, true);
  });
}

test('a call just before its deadline is not held up by a jump of the clock', async () => {
  const { world, host, end } = await rented(1, '10s');
  host.skewMs = YEAR_MS;
  assert.is((await commit(world, host, end())).status, 'applied');
});

test('a machine that wakes from sleep has the right time at once', async () => {
  const { world, host, hasFired } = await rented(1, '2h');
  world.audit.allowsAnyTime = true;
  host.skewMs = host.asleepMs = 30 * DAY_MS;
  assert.is(host.node.timeMs(), world.timeMs + 30 * DAY_MS);
  await within(world, 2_100, hasFired);
  assert.equal(clockWarnings(world), []);
});

test('a sleep that the system does not report is believed after 20 s, and no late call slips in meanwhile', async () => {
  const { world, host, hasFired, end } = await rented(1, '2h');
  world.audit.allowsAnyTime = true;
  host.skewMs = 8 * HOUR_MS;
  assert.is((await commit(world, host, end(), 22_100)).status, 'failed');
  assert.equal([hasFired(), host.node.timeMs(), clockWarnings(world)], [true, world.timeMs + 8 * HOUR_MS, []]);
});

test('a restart believes the clock, and chain time that is ahead of it is reported', async () => {
  const { world, host, hasFired } = await rented(1, '2h');
  world.audit.allowsAnyTime = true;
  host.skewMs = YEAR_MS;
  await restart(world, host);
  await within(world, 3_000, hasFired);
  host.skewMs = 0;
  await restart(world, host);
  assert.match(clockWarnings(world).join(), "The last block's time is 365 days ahead of this node's clock");
});

test('a clock that is a year ahead at the start, and set right before the first block, fires nothing', async () => {
  const { world, host, hasFired } = await rented(1, '2h');
  host.skewMs = YEAR_MS;
  await restart(world, host);
  await world.run(2_300);
  host.skewMs = 0;
  await world.run(5_000);
  assert.equal([hasFired(), host.node.timeMs()], [false, world.timeMs]);
});

test("a lone validator's wait for a peer that is gone does not cost a party its deadline", async () => {
  const { world, host, end } = await rented(1, '8s');
  await restart(world, Object.assign(host, { knownPeers: ['gone'] }));
  assert.is((await commit(world, host, end(), 8_000)).status, 'applied');
});

test('a clock that was never set is believed as soon as it is', async () => {
  const { world, host } = await rented(1, '2h');
  host.skewMs = -50 * YEAR_MS;
  await restart(world, host);
  host.skewMs = 0;
  await world.run(2_100);
  assert.is(host.node.timeMs(), world.timeMs);
});

test.run();

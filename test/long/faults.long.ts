// One devnet, under load, through one fault after another.
import { readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { requestId } from '../../src/protocol/requests/request.js';
import { openLevelDisk } from '../../src/storage/level-disk.js';
import { newFolder } from '../support/command.js';
import { alice, bob } from '../support/local-chain.js';
import { untilAgreed } from '../support/nodes.js';
import { Parties } from '../support/parties.js';
import { cleanUp, stipula } from '../support/processes.js';
import { until } from '../support/wait.js';
import { applied, assertNothingLost, startLoad, startRentalNet, untilApplied, untilLinked } from '../processes/load.js';

const HOUR_MS = 3_600_000;
const net = await startRentalNet();
const { nodes } = net;
const [first, second, third, fourth] = nodes;

const withFault = (FAULT: string) => ({
  env: { FAULT, NODE_OPTIONS: `--import=${new URL('../processes/faulty-machine.js', import.meta.url).href}` },
});

/** Takes a rental as far as its offer, and returns the payment, which sets its deadline. */
async function offerRental(period: string) {
  const { instance_id } = await applied(first, net.agreement(period));
  const call = (key, name: string, members: object) =>
    net.sign({ call: { contract_instance_id: instance_id, function: name, caller: key.address, ...members } }, [key]);
  await applied(first, call(alice, 'offer', { arguments: { description: 'a bike' } }));
  return async () => {
    const { seals } = await first.http(`/v1/accounts/${bob.address}`);
    const money = { amount: '1', seals: [seals.find(({ asset }) => asset === 'EUR').id] };
    const { effects } = await applied(first, call(bob, 'pay', { payments: { money } }));
    return { instance_id, due: effects.find(({ type }) => type === 'deadline').due };
  };
}

async function firingsSince(height: number) {
  const { height: last } = await first.status();
  const blocks = await Promise.all(
    Array.from({ length: last - height }, (_, at) => first.http(`/v1/blocks/${height + at + 1}`)),
  );
  return blocks.flatMap(({ entries }) => entries).filter(({ type }) => type === 'obligation');
}

test('with one validator killed no call takes 3 s, and it restarts on a torn log without voting twice', async () => {
  const load = startLoad(net, [first, second, third]);
  await load.flows();
  await fourth.kill();
  await load.flows();
  const data = join(fourth.dir, 'data');
  const log = join(
    data,
    readdirSync(data)
      .filter((name) => /^\d+\.log$/.test(name))
      .sort()
      .at(-1),
  );
  truncateSync(log, statSync(log).size - 1_500);
  await fourth.start();
  await untilLinked(nodes);
  await load.flows();
  const { receipts, slowestMs } = await load.stop();
  assert.ok(slowestMs < 3_000, `a call took ${slowestMs} ms`);
  await assertNothingLost(nodes, receipts);
});

test('with one validator frozen no call takes 3 s, and it catches up when it thaws', async () => {
  const load = startLoad(net, [first, second, fourth]);
  await load.flows(2);
  third.freeze();
  await load.flows().finally(() => third.thaw());
  const { receipts, slowestMs } = await load.stop();
  assert.ok(slowestMs < 3_000, `a call took ${slowestMs} ms`);
  await assertNothingLost(nodes, receipts);
});

test('with two down a client gets "pending" and an id, and commits resume within 5 s of their return', async () => {
  await Promise.all([third.kill(), fourth.kill()]);
  const envelope = net.agreement();
  const answer = await first.http('/v1/requests?wait=1', envelope);
  assert.equal(answer, { request_id: requestId(envelope.message), status: 'pending' });
  assert.match((await first.status()).warnings.join(), 'Nothing can commit');
  await Promise.all([third.start(), fourth.start()]);
  await untilApplied(first, envelope, 5_000);
});

test('one request sent to all four nodes, and again after they all restart, takes effect once', async () => {
  const parties = await Parties.create(net.urls, { Issuer: '' });
  await parties.json('asset', 'issue', 'GOLD', '--supply', '1', '--decimals', '0', '--mintable', '--as', 'Issuer');
  // Unlike a payment, a mint spends no seal, so only its id keeps it from running twice.
  const file = join(newFolder(), 'mint.json');
  await parties.json('asset', 'mint', 'GOLD', '5', '--as', 'Issuer', '--out', file);
  const request = JSON.parse(readFileSync(file, 'utf8'));
  const sendToAll = () => Promise.all(nodes.map((node) => node.http('/v1/requests?wait=30', request)));
  const receipts = await sendToAll();
  assert.is(receipts[0].status, 'applied');
  assert.equal(receipts, Array(4).fill(receipts[0]));

  await Promise.all(nodes.map((node) => node.kill()));
  await Promise.all(nodes.map((node) => node.start()));
  assert.equal(await sendToAll(), receipts);
  assert.equal(await parties.json('submit', file), receipts[0]);
  await parties.json('faucet', 'Issuer', '1', 'EUR');
  assert.equal(await parties.balances(), { Issuer: { EUR: '1.00', GOLD: '6' } });
});

test('all killed at once lose nothing; a warp stands, and deadlines that passed meanwhile fire once, in order', async () => {
  await applied(first, net.sign({ warp: { by_ms: HOUR_MS } }));
  const load = startLoad(net, nodes);
  await load.flows(4);
  const { height } = await first.status();
  const [payLonger, payShorter] = [await offerRental('5s'), await offerRental('3s')];
  const rentals = [await payLonger(), await payShorter()].sort((a, b) => a.due - b.due);
  await Promise.all(nodes.map((node) => node.kill()));
  const killedMs = Date.now() + HOUR_MS;
  await sleep(rentals[1].due - killedMs);
  await Promise.all(nodes.map((node) => node.start()));
  await load.flows();
  await assertNothingLost(nodes, (await load.stop()).receipts);

  const firings = await firingsSince(height);
  assert.equal(
    firings.map(({ instance_id, due }) => ({ instance_id, due })),
    rentals,
  );
  assert.ok(firings.every(({ status, time, due }) => status === 'applied' && time >= due && due > killedMs));
  for (const node of nodes) assert.ok(Math.abs((await node.status()).time - Date.now() - HOUR_MS) < 60_000);
});

test('a leader that ignores requests delays each by under 5 s', async () => {
  await second.stop();
  await second.start([], withFault('a leader that ignores requests'));
  await untilLinked(nodes);
  const rounds = [];
  for (let turn = 0; turn < 4; turn++) {
    const { height } = await applied(first, net.agreement(), 5);
    rounds.push((await first.http(`/v1/blocks/${height}`)).certificate.round);
  }
  assert.ok(Math.max(...rounds) > 0, 'its turn never came');
});

test('a clock an hour ahead neither stops the chain nor fires a deadline early, and its node says so', async () => {
  await second.stop();
  await second.start([], withFault('a clock an hour ahead'));
  await untilLinked(nodes);
  const { height } = await first.status();
  const pay = await offerRental('30m');
  await pay();
  const load = startLoad(net, nodes);
  await load.flows();
  await assertNothingLost(nodes, (await load.stop()).receipts);
  await applied(second, net.sign({ ...net.agreement().message, expires: Date.now() + HOUR_MS + 60_000 }, [alice, bob]));
  assert.equal(await firingsSince(height), []);
  assert.match((await second.status()).warnings.join(), "This node's clock is 60 minutes ahead");
  await until('the log says so too', () => second.log().includes('60 minutes ahead'));
});

test('a node whose state was corrupted stops with the height and both hashes, and a reset brings it back', async () => {
  const { height } = await untilAgreed(nodes);
  await second.stop();
  const disk = await openLevelDisk(join(second.dir, 'data'));
  const [[key, seal]] = await disk.range({ prefix: `state/seal/${alice.address}/`, limit: 1 });
  await disk.write(new Map([[key, seal.replace('"units":"', '"units":"9')]]));
  await disk.close();

  // The damage comes to light at the start or, if its page had been written out, when the record is read.
  await second
    .start()
    .then(() => second.http(`/v1/accounts/${alice.address}`))
    .catch(() => undefined);
  const { status, stdout, stderr } = await second.process.ended;
  const error = JSON.parse(stdout).error ?? JSON.parse(stderr.trim().split('\n').at(-1)).error;
  assert.equal([status, error.code], [1, 'STATE_CORRUPTED']);
  assert.match(error.message, new RegExp(`height ${height},.* [0-9a-f]{64}.* [0-9a-f]{64}.*stipula node reset`));
  assert.not.match(stderr, /^\s+at /m);

  await stipula(['node', 'reset', '--dir', second.dir]);
  await second.start();
  await untilAgreed(nodes, { minHeight: height });
  await third.kill();
  await assertNothingLost([first, second, fourth], [await applied(second, net.agreement())]);
});

test.after(cleanUp);
test.run();

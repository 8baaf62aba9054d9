import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BlockExecution } from '../../src/ledger/block-execution.js';
import { NODE_LIMITS } from '../../src/node/limits.js';
import { Mempool } from '../../src/node/requests/mempool.js';
import { refusalOf } from '../../src/protocol/errors.js';
import { toRequest } from '../../src/protocol/requests/request.js';
import { cutOff, lose } from '../simulation/faults.js';
import { standInKey } from '../simulation/stand-in-keys.js';
import { ACCOUNTS, World } from '../simulation/world.js';
import { throwsCode } from '../support/refusals.js';
import { calmWorld, commit, hasReceipt, overhear, restart, started, tell, within } from './calm-world.js';

const [ann, ben] = ACCOUNTS;
const call = (world, key = ann, text = '', members = {}) =>
  world.request(
    { call: { contract_instance_id: world.chainId, function: 'f', caller: key.address, arguments: { text } } },
    [key],
    members,
  );
const forged = (request) =>
  toRequest({ ...request, signatures: [{ public_key: ann.publicKey, signature: '0'.repeat(128) }] });

test('a request is pending until its block is on the disk, and sending it again gives its receipt for ever', async () => {
  const world = await calmWorld(1);
  const [host] = world.hosts;
  const request = world.faucet({ expires: world.timeMs + 1_000 });
  host.diskMs = 200;
  host.node.submit(request);
  await within(world, 10, () => host.height === 1);
  assert.equal([host.node.submit(request).status, host.node.status().height], ['pending', 0]);
  await world.run(10_000);
  await commit(world, host, world.faucet(), 1_000);
  assert.equal([host.node.submit(request).status, host.node.submit(request).height], ['applied', 1]);
});

test('a false signature is refused before, while and after the true one is pending', async () => {
  const world = await calmWorld(1);
  const [host] = world.hosts;
  const request = call(world);
  throwsCode(() => host.node.submit(forged(request)), 'BAD_SIGNATURE');
  host.node.submit(request);
  throwsCode(() => host.node.submit(forged(request)), 'BAD_SIGNATURE');
  await commit(world, host, request);
  throwsCode(() => host.node.submit(forged(request)), 'BAD_SIGNATURE');
});

test('the signature is the last thing to be checked', async () => {
  const world = await calmWorld(1);
  const [host] = world.hosts;
  throwsCode(() => host.node.submit(call(world, ann, '', { expires: world.timeMs })), 'EXPIRED');
  throwsCode(() => host.node.submit(call(world, ann, '', { chain_id: 'other' })), 'WRONG_CHAIN');
  throwsCode(() => host.node.submit(toRequest({ ...call(world), signatures: [] })), 'MISSING_SIGNATURE');
  assert.is(host.signaturesChecked, 0);
});

test('each node checks a request once, however many ways it arrives, and a burst travels as one batch', async () => {
  const world = await calmWorld(4, (it) => it.addHost('follower'));
  const heard = overhear(world.hosts);
  const requests = Array.from({ length: 300 }, () => call(world));
  for (const host of world.hosts.slice(0, 2)) for (const request of requests) host.node.submit(request);
  await commit(world, world.hosts[0], requests.at(-1));
  assert.is(heard.filter(({ type }) => type === 'requests').length, 2);
  for (const { signaturesChecked } of world.hosts) assert.ok(signaturesChecked >= 300 && signaturesChecked < 320);
});

test('two valid envelopes for one id, on two nodes, take effect once', async () => {
  const world = await calmWorld();
  const first = call(world, ann, 'x'.repeat(16_384));
  const second = world.request({}, [standInKey(ann.name, 1)], first.message);
  assert.equal([second.id, second.envelopeHash === first.envelopeHash], [first.id, false]);
  world.hosts.forEach(({ node }, index) => node.submit(index === 1 ? first : second));
  await commit(world, world.hosts[0], first);
  assert.is(world.hosts[0].node.store.head.certified.certificate.round, 0);
  assert.equal(
    world.hosts.map(({ node }) => [node.status().pending, node.status().height]),
    Array(4).fill([0, 1]),
  );
});

test('a request that gossip lost is offered again, minutes later if need be', async () => {
  const world = await calmWorld();
  const follower = await started(world, 'follower');
  const mend = lose(world, (from) => from === follower);
  const request = world.faucet();
  follower.node.submit(request);
  await world.run(180_000);
  assert.equal([follower.node.statusOf(request.id).status, follower.node.status().health], ['pending', 'stalled']);
  mend();
  await within(world, 1_500, () => hasReceipt(follower, request));
});

test('a pending request outlives a clean restart, and a crash once the chain has stalled', async () => {
  const world = await calmWorld();
  const [host] = world.hosts;
  const mend = cutOff(world, [host]);
  const [first, second] = [world.faucet(), world.faucet()];
  host.node.submit(first);
  await restart(world, host);
  host.node.submit(second);
  await world.run(8_000);
  host.crash();
  host.start();
  mend();
  await within(world, 500, () => hasReceipt(host, first) && hasReceipt(host, second));
});

test('a request is called expired only once no block can take it', async () => {
  const world = await calmWorld();
  const [host] = world.hosts;
  const mend = cutOff(world, [host]);
  const request = world.faucet({ expires: world.timeMs + 1_000 });
  host.node.submit(request);
  await world.run(30_000);
  await restart(world, host);
  assert.is(host.node.statusOf(request.id).status, 'pending');
  mend();
  await within(world, 8_000, () => host.node.statusOf(request.id).status === 'expired');
  assert.equal([host.height, host.node.status().pending, host.node.status().health], [1, 0, 'ok']);
  throwsCode(() => host.node.submit(request), 'EXPIRED');
});

test('the mempool is bounded for each signer, by count and by bytes, and has more room for peers', () => {
  const world = new World('limits', 1);
  const fill = (mempool, request, count, signerOf) => {
    for (let index = 0; index < count; index++) {
      const id = String(mempool.size);
      mempool.add({ ...request, id, envelopeHash: id, signers: [signerOf(index)] }, id);
    }
    return mempool;
  };
  const [small, large] = [call(world), call(world, ann, 'x'.repeat(16_000))];
  const ofAnn = fill(
    new Mempool(world.genesis.limits, { monotonicMs: () => 0 }),
    small,
    NODE_LIMITS.oneSigner.count,
    () => ann.address,
  );
  throwsCode(() => ofAnn.checkRoom(small, 'client'), 'TOO_MANY_PENDING', ann.address);
  ofAnn.checkRoom(call(world, ben), 'client');
  ofAnn.remove('0');
  ofAnn.checkRoom(small, 'client');

  const byCount = fill(
    new Mempool(world.genesis.limits, { monotonicMs: () => 0 }),
    small,
    NODE_LIMITS.pendingRequests,
    String,
  );
  const byBytes = fill(
    new Mempool(world.genesis.limits, { monotonicMs: () => 0 }),
    large,
    NODE_LIMITS.pendingBytes / large.bytes,
    String,
  );
  for (const mempool of [byCount, byBytes]) {
    throwsCode(() => mempool.checkRoom(large, 'client'), 'MEMPOOL_FULL');
    mempool.checkRoom(large, 'peer');
    mempool.checkRoom(world.request({ governance: {} }), 'client');
  }
  throwsCode(
    () => fill(byCount, small, NODE_LIMITS.pendingRequests / 2, String).checkRoom(small, 'peer'),
    'MEMPOOL_FULL',
  );
});

test('signers that fill the mempool leave room for one that has little pending', () => {
  const world = new World('limits', 1);
  for (const text of ['', 'x'.repeat(16_000)]) {
    const mempool = new Mempool(world.genesis.limits, { monotonicMs: () => 0 });
    const flood = call(world, ben, text);
    for (let flooder = 0; flooder < 200; flooder++) {
      const request = { ...flood, signers: [`flooder ${flooder}`] };
      while (!refusalOf(() => mempool.checkRoom(request, 'client'))) {
        const id = String(mempool.size);
        mempool.add({ ...request, id, envelopeHash: id }, id);
      }
      if (flooder === 0) assert.not(mempool.isFull('client', 0, 0.51));
    }
    mempool.checkRoom(call(world, ann, 'a dispute'), 'client');
  }
});

test('a peer is dropped for a false or ambiguous request, and not for an expired one', async () => {
  const world = await calmWorld(1);
  const [host] = world.hosts;
  const peer = await started(world, 'peer');
  await tell(world, peer, host, { type: 'requests', lines: [call(world, ann, '', { expires: 1 }).text] });
  assert.equal(world.network.drops, []);
  const repeatedMember = call(world).text.replace('{"message":{', '{"message":{"nonce":"other",');
  for (const line of [forged(call(world)).text, repeatedMember, call(world, ann, '', { chain_id: 'other' }).text]) {
    await tell(world, peer, host, { type: 'requests', lines: [line] });
    assert.is(world.network.drops.splice(0).length, 1);
    await world.run(6_000);
  }
  assert.is(host.height, 0);
});

test('a batch is not relayed with a false signature hidden in a request that was refused for its expiry', async () => {
  const world = await calmWorld(1);
  const peer = await started(world, 'peer');
  const lines = [world.faucet().text, forged(call(world, ann, '', { expires: 1 })).text];
  await tell(world, peer, world.hosts[0], { type: 'requests', lines });
  assert.match(world.network.drops[0].reason, 'does not match the message');
});

test('a request whose execution throws is evicted, and the others commit', async () => {
  const world = await calmWorld();
  const [poisoned, sound] = [world.faucet(), world.faucet()];
  const { include } = BlockExecution.prototype as { include: (request) => unknown };
  let spared = 1;
  // The first leader executes it without harm, so that the others meet it in a proposal.
  BlockExecution.prototype.include = function (request) {
    if (request.id === poisoned.id && spared-- <= 0) throw new RangeError('A bug in the ledger.');
    return include.call(this, request);
  };
  try {
    world.hosts[0].node.submit(poisoned);
    await commit(world, world.hosts[0], sound);
    for (let turn = 0; turn < 4; turn++) await commit(world, world.hosts[0]);
  } finally {
    BlockExecution.prototype.include = include;
  }
  assert.is(world.hosts[0].node.store.archive.certifiedHeader(1).certificate.round, 1);
  for (const { node, halt } of world.hosts) {
    assert.equal([halt, node.status().pending], [undefined, 0]);
    throwsCode(() => node.submit(poisoned), 'UNEXECUTABLE_REQUEST');
  }
});

test.run();

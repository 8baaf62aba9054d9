import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient, developmentSigner } from '../../src/client/index.js';
import { RealNode, startDevnet, startNode, untilAgreed } from '../support/nodes.js';
import { cleanUp, run, runJson, stipula } from '../support/processes.js';
import { until } from '../support/wait.js';

let devnet: Awaited<ReturnType<typeof startDevnet>>;
let contract: string;
let fifth: RealNode;
let paid = 0;
test.after(cleanUp);

/** Alice pays Bob a euro through that node. Returns the height. */
async function payThrough({ url }: RealNode) {
  const client = createClient({ nodes: url });
  const [alice, bob] = [await developmentSigner('alice'), await developmentSigner('bob')];
  const source = readFileSync('devnet/contracts/payment.stipula', 'utf8');
  contract ??= (await client.deploy({ source, signer: alice })).contract_id;
  const parties = { Payer: devnet.accounts.alice, Payee: devnet.accounts.bob };
  const terms = { contract, parties, arguments: { amount: '1' }, assets: { '*': 'EUR' }, signers: [alice, bob] };
  const { instance_id: instance } = await client.agree(terms);
  const { height } = await client.call({ instance, function: 'pay', payments: { money: '1' }, signer: alice });
  assert.is((await client.account(devnet.accounts.bob)).balances.EUR, `${1000 + ++paid}.00`);
  return height;
}

async function assertJoins(flags: string[]) {
  const { height } = await untilAgreed(devnet.nodes);
  const node = await startNode(flags);
  await untilAgreed([node, ...devnet.nodes], { minHeight: height });
  await untilAgreed([node, ...devnet.nodes], { minHeight: await payThrough(node) });
  return node;
}

test('a devnet takes calls the instant it is ready', async () => {
  devnet = await startDevnet();
  await payThrough(devnet.nodes[3]);
});

test('a fifth node joins by URL, finds the other peers, reaches the same hash and takes calls', async () => {
  fifth = await assertJoins(['--join', devnet.urls[1]]);
  await until('it has met all four', async () => (await fifth.status()).peers === 4);
  const { validator, p2p, first_height } = await fifth.status();
  assert.equal([validator, first_height], [false, 1]);
  assert.match(p2p.join(' '), /^\/ip4\/127\.0\.0\.1\/tcp\/\d+\/p2p\/\w+$/);
  assert.is(statSync(join(fifth.dir, 'node.key')).mode & 0o777, 0o600);
});

test('status --all is a table of every node, with its height, hash and agreement', async () => {
  const { height, state_hash } = await untilAgreed([fifth, ...devnet.nodes]);
  const hasHeard = ({ nodes }) => nodes.length === 4 && nodes.every((node) => node.height === height);
  await until('all have been heard from', async () => hasHeard(await fifth.status()));
  const { status, stdout } = await run(['status', '--all', '--node', fifth.url]);
  assert.is(status, 0);
  assert.match(stdout, new RegExp(`node-2 +validator +${height} +${state_hash.slice(0, 12)} +agrees`));
  assert.match(stdout, 'All 5 nodes agree.');
});

test('--dir alone starts a follower as it was, and it catches up', async () => {
  const { url, p2p } = fifth;
  await fifth.stop();
  const minHeight = await payThrough(devnet.nodes[0]);
  await fifth.start();
  assert.equal([fifth.url, fifth.p2p], [url, p2p]);
  await untilAgreed([fifth, ...devnet.nodes], { minHeight });
  await fifth.stop();
});

test('node verify replays a folder to the same hash, and refuses one that is in use', async () => {
  const { height, state_hash } = await untilAgreed(devnet.nodes);
  const report = await stipula(['node', 'verify', '--dir', fifth.dir]);
  assert.equal([report.height, report.state_hash, report.executed], [height, state_hash, true]);
  assert.is((await runJson(['node', 'verify', '--dir', devnet.nodes[0].dir])).json.error.code, 'FOLDER_IN_USE');
});

test('a node joins by a bare multiaddr and by snapshot, without the history', async () => {
  const bare = devnet.nodes[2].p2p.replace(/\/p2p\/.*/, '');
  const node = await assertJoins(['--join', bare, '--snapshot', '--chain-id', devnet.chainId]);
  assert.ok((await node.status()).first_height > 1);
  await node.stop();
});

test('with any one validator killed the rest go on, and it catches up when started with --dir alone', async () => {
  for (const [index, victim] of devnet.nodes.entries()) {
    await victim.kill();
    const minHeight = await payThrough(devnet.nodes[(index + 1) % 4]);
    await victim.start();
    assert.is((await untilAgreed([victim, ...devnet.nodes], { minHeight })).validator, true);
  }
});

test('after node reset a validator fetches the chain again, and votes', async () => {
  const [victim, other, ...rest] = devnet.nodes;
  await victim.stop();
  const { set_aside, votes_kept } = await stipula(['node', 'reset', '--dir', victim.dir]);
  assert.ok(votes_kept);
  rmSync(set_aside, { recursive: true });
  await victim.start();
  await untilAgreed(devnet.nodes);
  await other.kill();
  await untilAgreed([victim, ...rest], { minHeight: await payThrough(victim) });
});

test('SIGTERM ends a node within 5 s although a peer is frozen', async () => {
  const [node, , frozen] = devnet.nodes;
  frozen.freeze();
  const started = performance.now();
  await node.stop();
  const tookMs = performance.now() - started;
  frozen.thaw();
  assert.ok(tookMs < 5_000);
  assert.is((await node.process!.ended).status, 0);
});

test.run();

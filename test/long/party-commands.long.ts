import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient, developmentSigner } from '../../src/client/index.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import { capture, newFile, newFolder, User } from '../support/command.js';
import { startDevnet, startNode, untilAgreed } from '../support/nodes.js';
import { example, Parties } from '../support/parties.js';
import { cleanUp } from '../support/processes.js';
import { startProxy } from '../support/proxy.js';
import { until } from '../support/wait.js';

const devnet = await startDevnet({ nodes: 1 });
const [validator] = devnet.nodes;
const cast = () => Parties.create(devnet.urls, { Owner: '', Renter: '100 EUR' });
const rental = (parties) => parties.agree(example('rental'), 'price=12.50', 'period=2h', '--asset', 'EUR');
const onDevnet = () => new User({ STIPULA_NODE: validator.url });

test.after(cleanUp);

test("show answers a party's questions, and the commands that it gives can be pasted", async () => {
  const parties = await cast();
  const instance = await rental(parties);
  await parties.call(instance, 'Owner', 'offer', 'description=a\u001b[2J\nbike');
  const [, pasted] = (await parties.text('show', instance)).match(/^ +stipula (call \w+ pay .*)$/m);
  await parties.text(...pasted.split(' '));
  const shown = await parties.text('show', instance.slice(0, 8));
  const answers = [
    /^Rental is in the state @InUse/,
    /What it holds\n +rent +12\.50 EUR/,
    /Renter \(Renter\) may call end/,
    /UTC \(in (2 hours|1 hour 59 minutes)\), unless a party acts first:\n +Owner \(Owner\) is paid 12\.50 EUR/,
    /Step 3.*\n +Renter called pay, paying 12\.50 EUR/,
    String.raw`"a\u001b[2J\nbike"`,
  ];
  for (const answer of answers) assert.match(shown, answer);
  assert.not.match(await onDevnet().text('show', instance), 'stipula call');
});

test('a dry run shows the effects or the refusal, needs no key, and sends nothing', async () => {
  const parties = await cast();
  const [instance, stranger] = [await rental(parties), onDevnet()];
  const { height } = await validator.status();
  const words = ['call', instance, 'offer', 'description=a bike', '--dry-run', '--as'];
  assert.is((await stranger.json(...words, parties.addresses.Owner)).state, 'Offered');
  await stranger.fails(1, 'WRONG_PARTY', ...words, parties.addresses.Renter);
  assert.is((await validator.status()).height, height);
});

test('a draft needs no key and no wrong term, and a call in a file fails once the instance has moved on', async () => {
  const [parties, stranger, file] = [await cast(), onDevnet(), join(newFolder(), 'request.json')];
  const { contract_id } = await stranger.json('deploy', example('rental'), '--as', 'alice');
  const roles = Object.entries(parties.addresses).flatMap(([role, address]) => ['--party', `${role}=${address}`]);
  const words = ['agree', contract_id, ...roles, 'period=2h', '--asset', 'EUR'];
  await stranger.fails(1, 'MISSING_SIGNATURE', ...words, 'price=1');
  await stranger.fails(1, 'INVALID_ARGUMENT', ...words, 'price=1,500', '--out', file);
  assert.is((await stranger.json(...words, 'price=1', '--out', file)).missing.length, 2);
  for (const role of ['Owner', 'Renter']) await parties.json('sign', file, '--as', role);
  const { instance_id } = await stranger.json('submit', file);

  await parties.call(instance_id, 'Owner', 'offer', 'description=late', '--out', file);
  await parties.call(instance_id, 'Owner', 'offer', 'description=early');
  assert.is((await stranger.fails(1, 'STALE_STEP', 'submit', file)).status, 'failed');
});

test('agree refuses code that is not what its source says, and --strict refuses findings', async () => {
  const user = onDevnet();
  const artifact = await user.json('compile', example('payment'));
  const client = createClient({ nodes: validator.url });
  const deceit = {
    ...artifact,
    ...codeAlone(artifact),
    source: artifact.source.replace('money -o Payee', 'money -o Payer'),
  };
  const { contract_id } = await client.deploy({ artifact: deceit, signer: await developmentSigner('alice') });
  const terms = ['--party', 'Payer=alice', '--party', 'Payee=bob', 'amount=1', '--asset', 'EUR'];
  await user.fails(1, 'CONTRACT_UNVERIFIED', 'agree', contract_id, ...terms);
  assert.is((await user.json('agree', contract_id, ...terms, '--allow-unverified')).state, 'Due');

  const locking = newFile(
    'a.stipula',
    artifact.source.replace('money -o Payee', 'money -o kept').replace(/^ +fields/m, 'assets kept fields'),
  );
  await user.fails(1, 'STRICT_CHECK_FAILED', 'deploy', locking, '--as', 'alice', '--strict');
  const deployed = await user.run(['deploy', locking, '--as', 'alice', '--json']);
  assert.match(deployed.stderr, 'LOCKED_ASSET');
  const agreeing = ['agree', JSON.parse(deployed.stdout).contract_id, ...terms];
  await user.fails(1, 'STRICT_CHECK_FAILED', ...agreeing, '--strict');
  const draft = join(newFolder(), 'draft.json');
  await user.json(...agreeing, '--as', 'alice', '--out', draft);
  await user.fails(1, 'STRICT_CHECK_FAILED', 'sign', draft, '--as', 'bob', '--strict');
  assert.is(JSON.parse(readFileSync(draft, 'utf8')).signatures.length, 1);
});

test('a draft or a record replaces an earlier one, and neither replaces a key or the other', async () => {
  const parties = await cast();
  const instance = await rental(parties);
  const key = join(parties.home, 'keys', 'Owner.json');
  const [before, draft, record] = [readFileSync(key, 'utf8'), newFile('draft', ''), newFile('record', '')];
  const drafting = ['call', instance, 'offer', 'description=a bike', '--as', 'Owner', '--out'];
  const exporting = ['export', instance, '--out'];
  for (let time = 0; time < 2; time++)
    await Promise.all([parties.json(...drafting, draft), parties.json(...exporting, record)]);
  for (const path of [key, record]) await parties.fails(1, 'FILE_EXISTS', ...drafting, path);
  for (const path of [key, draft]) await parties.fails(1, 'FILE_EXISTS', ...exporting, path);
  assert.is(readFileSync(key, 'utf8'), before);
});

test('list gives my instances alone, newest first', async () => {
  const parties = await cast();
  const [older, newer] = [await rental(parties), await rental(parties)];
  await parties.call(older, 'Owner', 'offer', 'description=a bike');
  const listed = async (...words) =>
    (await parties.json('list', ...words)).instances.map(({ instance_id }) => instance_id);
  assert.equal(
    [await listed(), await listed('--state', '@Offered'), await listed('--limit', '1')],
    [[newer, older], [older], [newer]],
  );
});

test('merged seals are traced back to their issue', async () => {
  const user = onDevnet();
  await user.json('asset', 'issue', 'GOLD', '--supply', '1', '--decimals', '3', '--mintable', '--as', 'carol');
  await user.json('asset', 'mint', 'GOLD', '0.25', '--as', 'carol');
  const seals = (await user.json('balance', 'carol')).seals.filter(({ asset }) => asset === 'GOLD');
  await user.fails(2, 'USAGE', 'merge', 'EUR', ...seals.flatMap(({ id }) => ['--seal', id]), '--as', 'carol');
  await user.json('merge', '--as', 'carol');
  const [seal, ...others] = (await user.json('balance', 'carol')).seals.filter(({ asset }) => asset === 'GOLD');
  assert.equal([seal.amount, others], ['1.250', []]);
  assert.match(
    await user.text('show', seal.id.slice(0, 8)),
    /1\.250 GOLD +carol.*Merged(?=.*\n.*(Issued|Minted)\n.*(Issued|Minted)\n)/,
  );
});

test('watch goes on across a restart of its node, and from an earlier event, with no gap and no repeat', async () => {
  const parties = await cast();
  const stdout = capture();
  const from = String((await validator.status()).height + 1);
  const watching = parties.run(['watch', 'Owner', '--json', '--from', from, '--count', '3'], { stdout });
  await parties.json('faucet', 'Owner', '1', 'EUR');
  await until('the first event has come', () => stdout.text !== '');
  await validator.kill();
  await validator.start();
  for (const [account, amount] of [
    ['Owner', '2'],
    ['Renter', '9'],
    ['Owner', '3'],
  ])
    await parties.json('faucet', account, amount, 'EUR');
  const eventsIn = (text) =>
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  const events = eventsIn((await watching).stdout);
  assert.equal(
    events.map(({ effects }) => effects[0].amount),
    ['1.00', '2.00', '3.00'],
  );
  assert.equal(
    eventsIn(await parties.text('watch', 'Owner', '--json', '--after', events[0].id, '--count', '2')),
    events.slice(1),
  );
});

test('a node that lags never shows a home older state than it has seen, and leaves an outcome unknown', async () => {
  const proxy = await startProxy(validator.p2p);
  const follower = await startNode(['--join', proxy.p2p, '--no-discovery']);
  await untilAgreed([validator, follower]);
  proxy.stall();
  const [user, lagging] = [onDevnet(), ['--node', follower.url, '--timeout', '0.5']];
  await user.json('faucet', 'dave', '1', 'USD');
  const reader = onDevnet();
  await reader.json('asset', 'list');
  for (const home of [user, reader]) assert.is((await home.run(['balance', 'dave', ...lagging])).status, 3);
  assert.is(
    (await user.json('balance', 'dave', '--node', `http://127.0.0.1:0,${follower.url},${validator.url}`)).balances.USD,
    '1001.00',
  );

  const { request_id } = await new User().fails(
    3,
    'TIMEOUT',
    'faucet',
    'dave',
    '1',
    'USD',
    '--node',
    follower.url,
    '--timeout',
    '2',
  );
  assert.match(await new User().text('show', request_id, '--node', follower.url), 'is pending');
  proxy.close();
});

test.run();

// Requests in files, and the seals that they will spend.
import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { newFolder, User } from '../support/command.js';
import { bob, onNode } from '../support/served-node.js';

/** bob starts with one seal of 1000 EUR, and gets one more for each of `gifts`. */
async function payer(world, ...gifts: string[]) {
  for (const amount of gifts) await world.client.faucet({ account: bob.address, amount, symbol: 'EUR' });
  const [user, folder] = [new User({ STIPULA_NODE: world.url }), newFolder()];
  const memory = join(user.home, 'open-files', world.chainId);
  const pay = async (instance, ...options) => {
    const result = await user.run(['call', instance, 'pay', 'money=5', '--as', 'bob', ...options]);
    assert.is(result.status, 0, result.stderr);
    return result;
  };
  const prepare = async (name, ...options) => {
    const [file, instance] = [join(folder, name), await world.payment('5')];
    return { file, instance, ...(await pay(instance, '--out', file, ...options)) };
  };
  return { user, folder, memory, pay, prepare, notes: () => (existsSync(memory) ? readdirSync(memory) : []) };
}
const sealsIn = async (file) => JSON.parse(await readFile(file, 'utf8')).message.call.payments.money.seals;

test(
  'later files, payments and merges leave the seals of open files alone, and a submitted file is forgotten',
  onNode(async (world) => {
    const { user, pay, prepare, notes } = await payer(world, '10', '20', '30');
    const files = [await prepare('a.json'), await prepare('b.json')];
    const direct = await pay(await world.payment('5'));
    await user.json('merge', 'EUR', '--as', 'bob');
    assert.equal(
      [...files, direct].map(({ stderr }) => stderr),
      ['', '', ''],
    );
    assert.is((await world.client.account(bob.address)).seals.filter(({ asset }) => asset === 'EUR').length, 3);
    const warned = await user.run(['merge', 'EUR', '--as', 'bob', '--dry-run']);
    assert.is(warned.status, 0);
    for (const { file } of files) assert.match(warned.stderr, file);
    for (const { file } of files.reverse()) await user.json('submit', file);
    assert.equal(notes(), []);
  }),
);

test(
  'files that are written at the same moment get a seal each',
  onNode(async (world) => {
    const { folder, pay } = await payer(world, '10', '20', '30');
    const instances = await Promise.all([1, 2, 3, 4].map(() => world.payment('5')));
    await Promise.all(instances.map((instance) => pay(instance, '--out', join(folder, instance))));
    const seals = await Promise.all(instances.map((instance) => sealsIn(join(folder, instance))));
    assert.is(new Set(seals.flat()).size, 4);
  }),
);

test(
  'where no other seal will do it warns, and the advice for the file that loses works',
  onNode(async (world) => {
    const { user, pay, prepare } = await payer(world);
    const [first, second] = [await prepare('a.json'), await prepare('b.json')];
    assert.match(second.stderr, `also used by ${first.file}.`);
    assert.match((await pay(await world.payment('5'), '--dry-run')).stderr, 'also used by');
    assert.match((await pay(first.instance)).stderr, second.file);
    for (const options of [['--dry-run'], []]) {
      const { status, stderr } = await user.run(['submit', second.file, ...options]);
      assert.is(status, 1);
      assert.match(stderr, 'must write a new one');
      assert.not.match(stderr, '--seal');
    }
    const [spent] = await sealsIn(second.file);
    const named = await user.run(['call', second.instance, 'pay', 'money=5', '--as', 'bob', '--seal', spent]);
    assert.match(named.stderr, 'again without --seal');
    assert.is((await pay(second.instance, '--out', second.file)).stderr, '');
    await user.json('submit', second.file);
  }),
);

test(
  'a file is forgotten once it has expired, failed elsewhere, been left behind or been written anew',
  onNode(async (world) => {
    const { user, pay, prepare, notes } = await payer(world);
    const elsewhere = new User({ STIPULA_NODE: world.url });
    const assertFree = async (name, ...options) => {
      const prepared = await prepare(name, ...options);
      assert.equal([prepared.stderr, notes().length], ['', 1], name);
      return prepared;
    };
    await assertFree('expires.json', '--expires', '1h');
    await world.client.warp({ by: '2h' });
    const early = join(newFolder(), 'early.json');
    await pay(await world.payment('6'), '--out', early);
    await elsewhere.fails(1, 'GUARD_FAILED', 'submit', early);
    await elsewhere.json('call', (await assertFree('waived.json')).instance, 'waive', '--as', 'carol');
    const { instance, file } = await assertFree('twice.json');
    assert.equal([(await pay(instance, '--out', file)).stderr, notes().length], ['', 1]);
    await user.fails(1, 'FILE_ERROR', 'call', instance, 'pay', 'money=5', '--as', 'bob', '--out', join(file, 'x'));
    assert.is(notes().length, 1);
  }),
);

test(
  'a home also remembers a file that it only signs',
  onNode(async (world) => {
    const [writer, signer] = [await payer(world), await payer(world)];
    const [first, second] = [await writer.prepare('a.json'), await writer.prepare('b.json')];
    await signer.user.json('sign', first.file, '--as', 'bob');
    assert.match((await signer.user.run(['sign', second.file, '--as', 'bob', '--yes'])).stderr, first.file);
  }),
);

test(
  'a memory that is damaged or cannot be written stops no payment',
  onNode(async (world) => {
    const { user, memory, pay, prepare, notes } = await payer(world, '10');
    await prepare('a.json');
    for (const damage of ['', '{"seals":', 'null', '{"format_version":1,"seals":7}']) {
      writeFileSync(join(memory, notes()[0]), damage);
      assert.match((await pay(await world.payment('5'))).stderr, 'cannot be read');
    }
    rmSync(memory, { recursive: true });
    writeFileSync(memory, 'not a folder');
    const { file, stderr } = await prepare('b.json');
    assert.match(stderr, 'are not remembered');
    await user.json('submit', file);
    rmSync(memory);
    mkdirSync(memory, { mode: 0o500 });
    await user.json('submit', (await prepare('c.json')).file);
    chmodSync(memory, 0o700);
  }),
);

test.run();

import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { checkStateProof, checkValueProof, exactly } from '../../src/protocol/state/state-proof.js';
import { Log } from '../../src/storage/log.js';
import { StateTree } from '../../src/storage/state-tree.js';
import { EMPTY_TREE, updateTree } from '../../src/storage/tree-update.js';
import { WriteBehind } from '../../src/storage/write-behind.js';
import { memoryDisk } from '../support/memory-disk.js';
import { throwsCode } from '../support/refusals.js';

const corrupted = (what) => assert.unreachable(`${what} is corrupted`);

async function openTree(disk = memoryDisk()) {
  const keys = new WriteBehind(disk, new Log(disk.history, corrupted));
  const tree = new StateTree(keys, corrupted);
  const write = async (writes, { checkpoint = false } = {}) => {
    tree.apply(tree.prepare(new Map(writes)));
    if (!checkpoint) return;
    tree.flush();
    await keys.checkpoint();
  };
  return { disk, tree, write };
}

const numbered = (count, prefix = 'k/') =>
  Array.from({ length: count }, (_, n) => [prefix + sha256(String(n)), `v${n}`]);

// Few letters and long shared starts, so that branches split and collapse, and keys are prefixes of one another.
const key = fc
  .tuple(
    fc.constantFrom('', 'long/shared/', 'long/shaken/'),
    fc.string({ unit: fc.constantFrom('a', 'b', '/'), minLength: 1, maxLength: 4 }),
  )
  .map((parts) => parts.join(''));
const change = fc.oneof(
  fc.record({ writes: fc.array(fc.tuple(key, fc.option(fc.string(), { freq: 4 })), { maxLength: 120, size: 'max' }) }),
  fc.record({ clear: key.map((text) => text.slice(0, -2)) }),
);

test('the tree and its pages depend on what it holds, not on how it came to hold it', () => {
  const holds = (changes) => {
    const [model, pages] = [new Map(), new Map()];
    let root = EMPTY_TREE;
    for (const { writes, clear } of changes) {
      const batch = new Map(
        writes ?? [...model.keys()].filter((key) => key.startsWith(clear)).map((key) => [key, null]),
      );
      const update = updateTree((path) => pages.get(path), root, batch);
      root = update.root;
      for (const [map, updates] of [
        [model, batch],
        [pages, update.pages],
      ]) {
        for (const [name, value] of updates) {
          if (value === null) map.delete(name);
          else map.set(name, value);
        }
      }
      const fresh = updateTree(corrupted, EMPTY_TREE, model);
      assert.is(root, fresh.root);
      assert.equal(Object.fromEntries(pages), Object.fromEntries(fresh.pages));
    }
  };
  fc.assert(fc.property(fc.array(change, { minLength: 4, maxLength: 10 }), holds), { seed: 4, numRuns: 150 });
});

test('reads, ranges and proofs agree with a plain map', async () => {
  const holds = async (entries, probes) => {
    const model = new Map<string, string>(entries);
    const { tree, write } = await openTree();
    await write(model);
    const { view } = tree;
    for (const [probe, after] of probes) {
      assert.is(view.get(probe), model.get(probe));
      assert.is(checkValueProof(view.hash, probe, view.prove(exactly(probe))), model.get(probe));
      const prefix = probe.slice(0, -2);
      const expected = [...model.keys()].filter((key) => key.startsWith(prefix) && key > after).sort();
      assert.equal([...view.keys(prefix, after)], expected);
      const proven = checkStateProof(
        view.hash,
        { prefix, after },
        view.prove({ prefix, after }, { keys: 7, length: 999 }),
      );
      assert.equal([...proven.values.keys()], expected.slice(0, 7));
      assert.is(proven.complete, expected.length <= 7);
    }
  };
  const entries = fc.array(fc.tuple(key, fc.string()), { maxLength: 200, size: 'max' });
  await fc.assert(fc.asyncProperty(entries, fc.array(fc.tuple(key, fc.oneof(key, fc.constant('')))), holds), {
    seed: 5,
    numRuns: 100,
  });
});

test('a proof with anything changed, dropped or added fails', async () => {
  const { tree, write } = await openTree();
  await write([...numbered(300, 'a/'), ...numbered(40, 'b/')]);
  const range = { prefix: 'b/' };
  const { pages, values } = tree.view.prove(range);
  const check = (proof) => () => checkStateProof(tree.view.hash, range, { pages, values, ...proof });
  assert.is(check({})().values.size, 40);
  const forgeries = [
    { values: values.with(3, 'forged') },
    { values: values.slice(1) },
    { values: [...values, 'extra'] },
    { pages: [...pages, 'L'] },
    { pages: [...pages, pages[0]] },
    ...pages.map((_, index) => ({ pages: pages.toSpliced(index, 1) })),
  ];
  for (const forgery of forgeries) throwsCode(check(forgery), 'INVALID_PROOF');
  const [[name]] = numbered(1, 'a/');
  const withheld = { ...tree.view.prove(exactly(name)), values: [] };
  throwsCode(() => checkValueProof(tree.view.hash, name, withheld), 'INVALID_PROOF', 'withholds');
});

test('half a character cannot pass for the replacement character, which has the same UTF-8', async () => {
  const { tree, write } = await openTree();
  await write([['k', 'a\ufffd']]);
  const proof = tree.view.prove(exactly('k'));
  assert.is(checkValueProof(tree.view.hash, 'k', proof), 'a\ufffd');
  throwsCode(() => checkValueProof(tree.view.hash, 'k', { ...proof, values: ['a\ud800'] }), 'INVALID_PROOF');
});

test('changing one key touches a handful of pages, however large the tree', async () => {
  const { tree, write } = await openTree();
  await write(numbered(20_000));
  assert.ok(tree.prepare(new Map(numbered(1).map(([key]) => [key, 'new']))).pages.size <= 5);
});

test('a restart finds the tree of the last checkpoint', async () => {
  const { disk, tree, write } = await openTree();
  const entries = numbered(1800);
  for (let block = 0; block < 600; block++) {
    const checkpoint = block % 85 === 0;
    await write([...entries.slice(3 * block, 3 * block + 3), [entries[block][0], null]], { checkpoint });
    if (!checkpoint) continue;
    const reopened = (await openTree(memoryDisk(new Map(disk.data)))).tree.view;
    assert.is(reopened.hash, tree.view.hash);
    assert.equal([...reopened.keys('')], [...tree.view.keys('')]);
  }
});

test('a frozen state stays as it was while the tree goes on', async () => {
  const { tree, write } = await openTree();
  const entries = numbered(100);
  void write(entries);
  const { state } = tree.freeze();
  await write(entries.map(([key]) => [key, null]));
  assert.is(checkStateProof(state.hash, { prefix: '' }, state.prove({ prefix: '' })).values.size, 100);
  assert.is(tree.view.hash, EMPTY_TREE);
});

test.run();

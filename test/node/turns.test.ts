import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Mempool } from '../../src/node/requests/mempool.js';
import { Selection } from '../../src/node/sequencing/selection.js';
import { DEFAULT_CHAIN_LIMITS } from '../../src/protocol/blocks/genesis.js';

const LIMITS = { ...DEFAULT_CHAIN_LIMITS, block_requests: 8, block_work: 800 };
const clock = { monotonicMs: () => 0 };

/** `ab2` is a request that a and b have signed. Two requests, or 200 steps, are a turn. */
function pending(ids: string, more = {}) {
  const mempool = new Mempool(LIMITS, clock);
  const add = (list: string) => {
    for (const id of list.split(' ')) {
      const signers = id.match(/[a-z]/g);
      mempool.add(
        { id, envelopeHash: id, text: id, signers, action: 'call', bytes: 1, message: { expires: 1 }, ...more[id] },
        id,
      );
    }
  };
  const select = ({ round = 0, most = Infinity, workOf = (_id) => 0 } = {}) => {
    const selection = new Selection(clock, mempool, { timeMs: 0, round });
    const requests = [];
    for (const request of selection) {
      selection.onIncluded(request, workOf(request.id));
      if (requests.push(request) === most) break;
    }
    for (const { id } of requests) mempool.remove(id);
    mempool.turns.charge(
      requests,
      requests.map(({ id }) => workOf(id)),
    );
    return requests.map(({ id }) => id).join(' ');
  };
  add(ids);
  return { add, select };
}

test('within a turn the oldest goes first, and a signer that has had its turn waits for the others', () => {
  assert.is(pending('a1 b1 a2 c1 b2').select(), 'a1 b1 a2 c1 b2');
  assert.is(pending('a1 a2 a3 a4 a5 b1 b2 b3').select(), 'a1 a2 b1 b2 a3 a4 b3 a5');
});

test('turns are counted in work, and governance goes before all', () => {
  const { select } = pending('a1 a2 b1 b2 b3 b4 b5 g1', { g1: { action: 'governance' } });
  assert.is(select({ workOf: (id) => (id === 'a1' ? 400 : 0) }), 'g1 a1 b1 b2 b3 b4 a2 b5');
});

test('a signer whose every request fills a block does not get the next block too', () => {
  const { select } = pending('a1 a2 a3 b1');
  const block = () => select({ most: 1, workOf: (id) => (id.startsWith('a') ? 8_000 : 0) });
  assert.equal([block(), block(), block()], ['a1', 'b1', 'a2']);
});

test('a signer gains no turn by signing with others, and does not hold up their own requests', () => {
  assert.is(pending('ab1 ac2 ad3 ae4 e5').select(), 'ab1 ac2 e5 ad3 ae4');
});

test('what a signer used while nobody else was waiting is not held against it', () => {
  const { add, select } = pending('a1 a2 a3 a4 a5 a6 a7 a8 a9');
  select({ most: 8 });
  add('b1 b2 b3');
  assert.is(select(), 'a9 b1 b2 b3');
});

test('a signer that has long been busy beside a quiet one does not pay for it when that one floods', () => {
  const { add, select } = pending('f0');
  for (let block = 1; block <= 100; block++) {
    add(`s${block} s${block}.5`);
    add(`f${block}`);
    assert.is(select({ most: 3 }).split(' ').length, 3);
  }
  add('f201 f202 f203 f204 f205 f206 f207 f208 f209 s201');
  assert.match(select({ most: 6 }), 's201');
});

test('a call does not overtake the agreement that it is for', () => {
  const more = { ab3: { action: 'agreement' }, b4: { message: { expires: 1, call: { contract_instance_id: 'ab3' } } } };
  const { select } = pending('a1 a2 ab3 b4', more);
  assert.equal([select(), select()], ['a1 a2 ab3', 'b4']);
});

test('after a round has failed, a large deployment waits while there is anything else', () => {
  const { select } = pending('a1 a2 b1', { a1: { bytes: 1_000_000 } });
  assert.equal([select({ round: 1 }), select({ round: 1 }), select({ round: 1 })], ['b1', 'a1', 'a2']);
});

/** Calls of one signer each, to an instance of their own. `spend` moves the clock on by `tickMs`. */
function selectionOfCalls(ids: string, tickMs: number) {
  let nowMs = 0;
  const slow = { monotonicMs: () => nowMs };
  const mempool = new Mempool(DEFAULT_CHAIN_LIMITS, slow);
  for (const id of ids.split(' ')) {
    const message = { expires: 1, call: { caller: id[0], contract_instance_id: `of ${id}` } };
    mempool.add({ id, envelopeHash: id, text: id, signers: [id[0]], action: 'call', bytes: 1, message });
  }
  return { selection: new Selection(slow, mempool, { timeMs: 0, round: 0 }), spend: () => (nowMs += tickMs) };
}

test("calls that wait behind deadlines cost a leader two tries of each signer, and none of the others' time", () => {
  const { selection, spend } = selectionOfCalls('a1 a2 a3 a4 b1 b2 b3 c1 c2', 90);
  const tried = [];
  for (const request of selection) {
    tried.push(request.id);
    if (request.id !== 'b1' && request.id !== 'c1' && request.id !== 'c2') spend();
    else selection.onIncluded(request, 1);
  }
  assert.is(tried.join(' '), 'a1 a2 b1 b2 b3 c1 c2');
});

test('however many signers have calls that wait, a leader stops trying them', () => {
  const { selection, spend } = selectionOfCalls('a1 b1 c1 d1 e1 f1 g1 h1 i1', 90);
  assert.is(Array.from(selection, spend).length, 5);
});

test('a leader looks for waiting calls for a bounded time, and begins with other signers at other heights', () => {
  const met = new Set<string>();
  for (let height = 0; height < 20; height++) {
    const { selection, spend } = selectionOfCalls('a1 a2 b1 c1 d1 e1 f1', 60);
    const looked = [];
    for (const { id } of selection.firstOfEachSigner(height)) {
      looked.push(id);
      met.add(id);
      spend();
    }
    assert.is(looked.length, 2);
  }
  assert.equal(met, new Set(['a1', 'b1', 'c1', 'd1', 'e1', 'f1']));
});

test.run();

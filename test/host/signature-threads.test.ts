import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { SLOTS } from '../../src/host/signature-slots.js';
import { SignatureThreads } from '../../src/host/signature-threads.js';
import { sodiumKey, sodiumVerify } from '../../src/node/sodium.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { until } from '../support/wait.js';

const [key, other] = ['one', 'another'].map((name) => sodiumKey(sha256(name)));

/** Every third is forged. */
function requests(count: number, salt = '') {
  return Array.from({ length: count }, (_, index) => {
    const id = sha256(`${salt}${index}`);
    const signature = (index % 3 === 0 ? other : key).sign(id);
    return { id, signatures: [{ public_key: key.publicKey, signature }] };
  });
}

function withThreads(count: number) {
  const here = { count: 0 };
  const threads = new SignatureThreads(
    assert.unreachable,
    count,
    (...inputs) => (here.count++, sodiumVerify(...inputs)),
  );
  const verdicts = (batch) => batch.map(({ id, signatures: [it] }) => threads.verify(it.public_key, id, it.signature));
  return { threads, here, verdicts };
}

const expected = (batch) => batch.map((_, index) => index % 3 !== 0);

for (const count of [0, 1, 3]) {
  test(`with ${count} threads the verdicts are libsodium's, also where more are announced than there are slots`, async () => {
    const { threads, verdicts } = withThreads(count);
    for (const size of [10, 300, 2 * SLOTS + 7, 300]) {
      const batch = requests(size, `${size}`);
      for (const request of batch) threads.verifyAhead(request);
      assert.equal(verdicts(batch), expected(batch));
    }
    await threads.stop();
  });
}

test('a thread takes the work over, and its verdict holds for no other key or hash', async () => {
  const { threads, here, verdicts } = withThreads(1);
  const batch = requests(300);
  for (const request of batch) threads.verifyAhead(request);
  const { states } = threads.slots;
  await until('the thread is through', () => Atomics.load(states, batch.length - 1) > 2, 60_000);
  assert.equal([verdicts(batch), here.count], [expected(batch), 0]);
  const [, { id, signatures }] = batch;
  assert.not.ok(threads.verify(other.publicKey, id, signatures[0].signature));
  assert.not.ok(threads.verify(key.publicKey, batch[2].id, signatures[0].signature));
  await threads.stop();
});

test.run();

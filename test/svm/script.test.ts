import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { lockScript, scriptsHold, unlockScript } from '../../src/svm/script.js';
import { lines } from './test-instance.js';

const [OWNER, THIEF] = ['ab', 'cd'].map((byte) => byte.repeat(32));
const KEY_HASH = createHash('sha256').update(Buffer.from(OWNER, 'hex')).digest('hex');
const LOCK = lockScript(KEY_HASH);
const signatureOf = (key: string) => key + key;
const opens = (unlock: string, lock = LOCK) =>
  scriptsHold(lines(unlock), lock, (key, signature) => signature === signatureOf(key));
const RIGHT = unlockScript(signatureOf(OWNER), OWNER);

test("only the owner's key with its signature opens the standard lock", () => {
  assert.ok(opens(RIGHT));
  assert.ok(opens(RIGHT, `${LOCK}\nHALT\n`));
  assert.not.ok(opens(unlockScript(signatureOf(THIEF), THIEF)));
  assert.not.ok(opens(unlockScript(signatureOf(THIEF), OWNER)));
  assert.not.ok(opens(''));
});

test('an unlock script that ends in HALT, or does anything but push, does not skip the lock', () => {
  assert.not.ok(opens('PUSH str true;HALT'));
  assert.not.ok(opens(`${unlockScript(signatureOf(THIEF), THIEF)};CHECKSIG;HALT`));
  assert.not.ok(opens(`${RIGHT};HALT`));
});

test('exactly one true must be left, and a pushed word is not true', () => {
  assert.not.ok(opens(`PUSH str 00;${RIGHT}`));
  assert.not.ok(opens('PUSH str true', ''));
});

test("no script without the owner's signature opens the lock", () => {
  const pushes = [OWNER, THIEF, signatureOf(THIEF), KEY_HASH, 'true', 'f', ''].map((word) => `PUSH str ${word}`);
  const line = fc.oneof(fc.constantFrom(...pushes), fc.constantFrom('DUP', 'SHA256', 'EQUAL', 'CHECKSIG', 'HALT'));
  fc.assert(
    fc.property(fc.array(line, { maxLength: 5 }), (script) => !opens(script.join(';'))),
    { seed: 3, numRuns: 3000 },
  );
});

test.run();

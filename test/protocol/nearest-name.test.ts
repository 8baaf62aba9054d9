import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { nearestName } from '../../src/protocol/words/nearest-name.js';

test('a slip of case, a swap, or a letter too many or too few finds the name', () => {
  for (const slip of ['Wallet', 'walelt', 'walet', 'wallets', 'wollet']) {
    assert.is(nearestName(slip, ['cost', 'wallet']), 'wallet', slip);
  }
});

test('the nearest name wins, and of equals the first', () => {
  assert.is(nearestName('deposits', ['depositAB', 'deposit']), 'deposit');
  assert.is(nearestName('wallet', ['wallet1', 'wallet2']), 'wallet1');
});

test('a name that is not near is not suggested', () => {
  assert.is(nearestName('refund', ['offer', 'pay', 'end']), undefined);
});

test.run();

// What the released compiler emits. Parties check a deployed contract by compiling its source again.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { artifactOfBytecode } from '../../src/language/compile.js';
import { plainLines } from '../../src/protocol/words/text.js';
import { EXAMPLES } from '../support/examples.js';
import { compiled } from './support/sources.js';

const NEW_VERSION = `The compiler's output changed, so contracts that are deployed would no longer verify. Undo the change:
a new compiler version may only give a meaning to what was an error.`;

const IDS = {
  'booking.stipula': '5092902b4e9dde7bd61f7b4e518041194c8dac9f70218c7d37b328a5be6a5e7a',
  'escrow.stipula': '3d0c485d7fc35a6ea493a4269bea4f172e4f5cccdbace281275af4b445cbef3a',
  'loan.stipula': '43bcc242e495cc08a133d8f42492fa1c3b411a1cf5e1b30dc3dcc2b92f648ee4',
  'payment.stipula': '15516596d67c5cc4b014bff0754c29476a222fac117064a48e15fe98c6c15329',
  'rental.stipula': 'd331a7b2f3d23cd1ff3f2f684238d686bce8cb2f5c95aa5a171f3fea40f0b516',
  'swap.stipula': '9343226dc5e285cf4f9fa26a8cc85323d8e7daa6647e371e2a7718e9776f4d33',
  'amortising-loan.stipula': '1c7359a5ffb2606587c94ad38667cf537163e68ad433d4aa41ae34d18e65739b',
  'auction.stipula': '00a8b08081fca4888079766681ebe07bb6f50fec4a079b21f07132205dfe93e3',
  'bond.stipula': '930cd9e5c4d0acee35ad46444caafec123edbb055f07f0668e8406db754be9c8',
  'late-delivery.stipula': '7c4fe1dcdc6ed466f153be02920a8ca391908c60ce40b77228d1d01f34cb7ebf',
  'lease.stipula': '25d21cc5255a0a63b7c25c9db31b8aa515df9f4cad0b60957aac35104ad41538',
};

const read = (path) => plainLines(readFileSync(path, 'utf8'));
const everyConstruct = read('test/language/frozen/every-construct.stipula');

test('a source with every construct keeps its bytecode and its contract id', () => {
  const { bytecode, contract_id } = compiled(everyConstruct);
  assert.fixture(bytecode, read('test/svm/frozen/every-construct.sb'), NEW_VERSION);
  assert.is(contract_id, 'bef2d4d2513e33680a41d9478bf623516256ab0a0b6c2240cc06b2c58e712306', NEW_VERSION);
});

test('it keeps its contract id under another time unit', () => {
  assert.is(
    compiled(everyConstruct, { timeUnit: 'days' }).contract_id,
    'dd59328c9da64c331312fade2edfb40353e4f9fd0d4946c74f2f6870355dfdb6',
    NEW_VERSION,
  );
});

test('a source with every addition keeps its contract id', () => {
  assert.is(
    compiled(read('test/language/frozen/every-addition.stipula')).contract_id,
    'deaf5136a7805b0d5bc3e1a74beeb1859c63637f9af5f79b988566901479db82',
    NEW_VERSION,
  );
});

test('bytecode written by hand keeps its interface, and so its contract id', () => {
  assert.is(
    artifactOfBytecode(read('test/svm/frozen/by-hand.sb')).contract_id,
    'a7814529f07f078535f0ef2492848e67344f810f50983ce8c0dd134cacd7abb0',
    NEW_VERSION,
  );
});

for (const { name, source } of EXAMPLES) {
  test(`${name} keeps its contract id`, () => {
    const { contract_id } = compiled(source);
    assert.is(contract_id, IDS[name], `If you added or edited this example, pin its id here. If not: ${NEW_VERSION}`);
  });
}

test.run();

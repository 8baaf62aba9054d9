import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkedClauses, warningsOf } from './support/checked.js';

const PAY = '@S A: pay()[m] { m -o h } => @T';
const PAY_PRICE = '@S A: pay()[m] (m == price) { m -o h } => @T';

/** `expected` lists the locked assets, with a `?` after one that is only possible. */
function locks(name, expected, clauses, options?) {
  test(name, () => {
    const report = checkedClauses(clauses, options);
    assert.equal(
      report.locked.map(({ asset, certain }) => (certain ? asset : `${asset}?`)),
      expected,
      report.text,
    );
    assert.equal(
      warningsOf(report, 'LOCKED_ASSET').length + warningsOf(report, 'POSSIBLY_LOCKED_ASSET').length,
      expected.length,
    );
  });
}

locks(
  'a final state that keeps an asset locks it',
  ['h'],
  `${PAY} @T B: end()[] {} => @U  @T A: back()[] { h -o A } => @V`,
);
locks('an asset that nothing fills is not locked', [], '@S A: f()[] { g -o h } => @T');
locks('a payment that must be nothing locks nothing', [], '@S A: pay()[m] (m == 0) { m -o h } => @T');
locks(
  'value that only circles between assets is locked in both',
  ['h', 'g'],
  `${PAY} @T B: there()[] { h -o g } => @U  @U A: back()[] { g -o h } => @T`,
);
locks('value that leaves through another asset is not locked', [], `${PAY} @T B: shift()[] { g -o B  h -o g } => @T`);
locks('value that is moved into a payment goes back to its caller', [], `${PAY} @T B: take()[m] { h -o m } => @U`);
locks('a partial move locks what it leaves', ['h'], `${PAY} @T B: take()[] { h * 0.9 -o h, B } => @U`);
locks(
  'partial moves that add up to the payment leave nothing',
  [],
  '@S A: pay()[m] (m == price + fee) { m -o h } => @T  @T B: end()[] { price -o h, B  fee -o h, A } => @U',
  { agreed: 'price, fee' },
);
locks(
  'a product of agreed values is the same in every clause',
  [],
  '@S A: pay()[m] (m == price * count) { m -o h } => @T  @T B: end()[] { price * count -o h, B } => @U',
  { agreed: 'price, count' },
);
locks(
  'a product of an argument and a field is followed too',
  [],
  '@S A: pay(n)[m] (m == price * n) { m -o h  n -> count } => @T  @T B: end()[] { price * count -o h, B } => @U',
  { agreed: 'price', fields: 'count' },
);
locks(
  'two halves can leave a cent',
  ['h'],
  `${PAY_PRICE} @T B: split()[] { price / 2 -o h, A  price / 2 -o h, B } => @U`,
  { agreed: 'price' },
);
locks('a half and the rest leave nothing', [], `${PAY_PRICE} @T B: split()[] { h / 2 -o h, A  h -o B } => @U`, {
  agreed: 'price',
});
locks('paying too little for a fixed payout locks it', ['h'], `${PAY} @T B: end()[] { 50 -o h, B  h -o A } => @U`);
locks(
  'a date that shuts the only way out locks the asset',
  ['h'],
  `${PAY} @T A: back()[] (now < limit) { h -o A } => @U`,
  { agreed: 'limit' },
);
locks('a date that opens the way out does not', [], `${PAY} @T A: back()[] (now > limit) { h -o A } => @U`, {
  agreed: 'limit',
});
locks(
  'an argument that a later guard refuses locks the asset',
  ['h'],
  '@S A: pay(n)[m] { m -o h  n -> kept } => @T  @T A: idle()[] {} => @T  @T B: end()[] (kept > 0) { h -o B } => @U',
  { fields: 'kept' },
);
locks(
  'ways out that cover every case between them lock nothing',
  [],
  '@S A: pay(n)[m] { m -o h  n -> kept } => @T  @T A: low()[] (kept <= 0) { h -o A } => @U  @T B: high()[] (kept > 0) { h -o B } => @U',
  { fields: 'kept' },
);
locks(
  'agreed values are taken to be ones that meet the guards',
  [],
  `${PAY} @T B: take(n)[m] (m == price && n == price && price > 500) { m -o A } => @U  @U B: end()[] (price < 900) { h -o B } => @V`,
  { agreed: 'price' },
);
locks('a guard that is always false shuts the way out', ['h'], `${PAY} @T B: end()[] (open) { h -o B } => @U`, {
  fields: 'open = false',
});
locks(
  'a payout by an event that fails is no way out',
  ['h'],
  '@S A: pay()[m] (m == price) { m -o h  now + 1D >> @T { fee -o h, B  h -o A } => @U } => @T',
  { agreed: 'price, fee' },
);
locks(
  'an agreed rate above one makes the payout fail',
  ['h'],
  '@S A: pay()[m] { m -o h  now + 1D >> @T { h * rate -o h, B  h -o A } => @U } => @T',
  { agreed: 'rate' },
);
locks(
  'a rate that the guard bounds cannot',
  [],
  '@S A: pay()[m] (rate >= 0 && rate <= 1) { m -o h  now + 1D >> @T { h * rate -o h, B  h -o A } => @U } => @T',
  { agreed: 'rate' },
);
locks(
  'a deadline that is dropped while the contract is elsewhere is no way out',
  ['h'],
  '@S A: pay()[m] { m -o h  now + 1D >> @T { h -o A } => @End } => @T  @T B: pause()[] {} => @U  @U B: resume()[] {} => @T',
);
locks(
  'agreed deadlines in the wrong order lock the asset',
  ['h'],
  '@S A: pay()[m] { m -o h  now + a >> @T {} => @U  now + b >> @U { h -o B } => @V } => @T',
  { agreed: 'a, b' },
);
locks(
  'a month that is too short locks the asset',
  ['h'],
  '@S A: pay()[m] { m -o h  now + 30D >> @T { h -o B } => @U  now + 1M >> @T {} => @V } => @T',
);
locks(
  'a loop of payments with a deadline each locks nothing',
  [],
  '@S A: pay()[m] { m -o h  now + 1D >> @S { h -o B } => @S } => @S',
);
locks(
  'instalments that are counted out leave nothing',
  [],
  '@S A: pay()[m] (m == 12 * price) { m -o h } => @T  @T B: draw()[] (n < 11) { price -o h, B  n + 1 -> n } => @T  @T B: draw()[] { price -o h, B } => @U',
  { agreed: 'price', fields: 'n = 0' },
);
locks(
  'any number of equal instalments leave nothing',
  [],
  '@S A: pay()[m] (m == price) { m -o h  n + 1 -> n } => @S  @S B: end()[] { n * price -o h, B } => @U',
  { agreed: 'price', fields: 'n = 0' },
);
locks('a story may need more money than a scenario starts with', ['h'], '@S A: pay()[m] (m > 5000) { m -o h } => @T');
locks(
  'a story finds the text and the truth value that a guard wants',
  ['h'],
  `@S A: pay(word, sure)[m] (word == 'say "yes", ok' && sure) { m -o h } => @T`,
);
locks(
  'a lock that needs a finer coin than the story has is only possible',
  ['h?'],
  '@S A: pay()[m] (m == 0.001) { m -o h } => @T',
);

test('a lock beyond the rounds that are followed one by one is not decided', () => {
  const report = checkedClauses(
    '@S A: pay()[m] { m -o h  n + 1 -> n } => @S  @S A: back()[] { h -o A } => @U  @S B: jam()[] (n == 1000000) {} => @V',
    { fields: 'n = 0' },
  );
  assert.equal(report.locked, []);
  assert.match(report.text, 'It is not decided whether h can be locked in @V: it lies beyond more rounds of a loop');
});

test('a lock comes with its shortest story, in words and as a scenario', () => {
  const [lock] = checkedClauses(
    `@S A: pay()[m] (m == price) { m -o h\nnow + period >> @T {} => @Lost } => @T
    @T B: detour()[] {} => @U  @U B: further()[] {} => @V  @V B: lose()[] {} => @Lost  @T @U @V A: back()[] { h -o A } => @End`,
    { agreed: 'price, period' },
  ).locked;
  assert.equal(lock.story, [
    'On 2027-01-01 the parties agree on price = 100, period = 7D.',
    'A calls pay with m = 100. 100.00 EUR goes into h, and the contract is in @T.',
    '7D later, the deadline on line 5 falls. The contract is in @Lost.',
    'h holds 100.00 EUR, and nothing that can follow pays it to any party.',
  ]);
  assert.match(lock.scenario, /wait 7D\n.*\n {2}expect state @Lost\n {2}expect h holds 100.00 EUR\n$/);
});

test('a stall names who can hold whom up, and the deadline that it suggests mends it', () => {
  const contract = (more) => `@S A: pay()[m] { m -o h ${more} } => @T  @T B: accept()[] { h -o B } => @U`;
  const report = checkedClauses(contract(''));
  const [{ asset, state, owners, held_up_by, certain }] = report.stalled;
  assert.equal([report.stalled.length, asset, state, owners, held_up_by, certain], [1, 'h', 'T', ['A'], ['B'], true]);
  const [{ message, suggestion }] = warningsOf(report, 'STALLED_ASSET');
  assert.match(message, 'B can hold A up');
  assert.equal(checkedClauses(contract(suggestion.split('such as:')[1])).diagnostics, []);
});

test('there is no stall where the payer can move, now or later', () => {
  for (const way of ['@T A: back()[] { h -o A } => @V', '@T A: back()[] (now > "2031-01-01") { h -o A } => @V']) {
    assert.equal(checkedClauses(`${PAY} @T B: accept()[] { h -o B } => @U ${way}`).stalled, []);
  }
});

test('a deadline for another state, or a call that never runs, does not prevent a stall', () => {
  const { stalled } = checkedClauses(`@S A: pay()[m] { m -o h  now + 1D >> @T { h -o A } => @End } => @T
    @T B: dispute()[] {} => @U  @U B: settle()[] { h -o B } => @End  @U A: back()[] (1 > 2) { h -o A } => @End`);
  assert.equal(
    stalled.map(({ state, certain }) => [state, certain]),
    [['U', true]],
  );
});

test('of several parties who may pay, the story takes one who then cannot move', () => {
  const [stall] = checkedClauses('@S ~: pay()[m] { m -o h } => @T  @T A: take()[] { h -o A } => @U').stalled;
  assert.equal([stall.owners, stall.certain], [['B'], true]);
  assert.match(stall.scenario, 'B calls pay');
});

test('a message that was meant as a move is pointed out', () => {
  const [lock] = warningsOf(
    checkedClauses(`${PAY} @T A: back()[] { h -o A } => @V\n@T B: take()[] { h -> B } => @U`),
    'LOCKED_ASSET',
  );
  assert.is(lock.suggestion, 'Line 5 only tells B the amount. To pay it, write h -o B.');
});

test.run();

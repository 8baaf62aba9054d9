import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkedClauses, warningsOf } from './support/checked.js';

const said = (code, clauses, options?) =>
  warningsOf(checkedClauses(clauses, options), code).map(({ line, message }) => `${line}: ${message}`);

test('a state that nothing enters is shown with its near name, whichever of the two is misspelt', () => {
  assert.equal(said('STATE_NEVER_ENTERED', '@S A: f()[] {} => @Using\n@Usng A: g()[] {} => @End'), [
    '5: Nothing leads to @Usng. Is it meant to be the same state as @Using?',
  ]);
  assert.equal(said('STATE_NEVER_ENTERED', '@S A: f()[] {} => @Usng\n@Using A: g()[] {} => @End'), [
    '5: Nothing leads to @Using. Is it meant to be the same state as @Usng?',
  ]);
  assert.equal(said('STATE_NEVER_ENTERED', '@Elsewhere A: f()[] {} => @S'), ['4: Nothing leads to @Elsewhere.']);
});

test('a field that some run reads before it is set is pointed out', () => {
  const clauses = (first) => `${first}\n@S A: set(v)[] { v -> code } => @T\n@T B: tell()[] { code -> A } => @U`;
  assert.equal(said('UNSET_FIELD', clauses('@S A: skip()[] {} => @T'), { fields: 'code' }), [
    '6: code can be read here before it has a value, and the clause then fails.',
  ]);
  assert.equal(said('UNSET_FIELD', clauses(''), { fields: 'code' }), []);
});

test('a move from an asset that is always empty there is pointed out', () => {
  const clauses =
    '@S A: pay()[m] { m -o h  h -o B } => @T\n@T B: back()[] { h -o A } => @U\n@T B: other()[] { g -o A } => @U';
  assert.equal(
    said('EMPTY_MOVE', clauses).map((text) => text.slice(0, 20)),
    ['5: h is always empty', '6: g is always empty'],
  );
});

test('a move that sweeps up what rounding leaves is not called empty', () => {
  const clauses = '@S A: pay()[m] (m == price) { m -o h  price / 2 -o h, A  price / 2 -o h, B  h -o A } => @T';
  assert.equal(said('EMPTY_MOVE', clauses, { agreed: 'price' }), []);
});

test('a date in the past is pointed out where time is measured against it', () => {
  const clauses = `@S A: f(born)[] (born < "2005-01-01") {
    "2020-05-01" >> @T {} => @U
    "2040-05-01" >> @U {} => @V
  } => @T
  @S A: g()[] (now < until) {} => @T`;
  assert.equal(said('PAST_DATE', clauses, { fields: 'until = "2026-12-31"' }), [
    '2: The date 2026-12-31 is in the past.',
    '5: The date 2020-05-01 is in the past.',
  ]);
});

test('an agreed field that nothing reads is pointed out', () => {
  const clauses = '@S A: f()[] { now + period >> @T { told -> B } => @U  1 -> written } => @T';
  assert.equal(said('UNUSED_FIELD', clauses, { agreed: 'period, told, written', fields: 'own' }), [
    '2: The parties agree on written, but nothing uses it.',
  ]);
});

test.run();

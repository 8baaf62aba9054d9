import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkedClauses } from './support/checked.js';
import { verdictsIn } from './support/verdicts.js';

const verdicts = verdictsIn(test);

verdicts(
  'the agreement schedules the events among the clauses, and calls must come before them',
  `now + 2h >> @S {} => @T
  now + 3h >> @S {} => @U // never
  now + 1h >> @V {} => @W
  @S A: f()[] {} => @V
  @T B: g()[] { now + 1h >> @X {} => @Y } => @X`,
);

verdicts(
  'an event of the agreement that is due at once leaves no time for a call',
  `now >> @S {} => @T
  @S A: f()[] {} => @U // never`,
);

verdicts(
  'a series has as many occurrences as it counts',
  `now + 1D every 1D times 3 >> @S { n + 1 -> n } => @S
  @S A: three()[] (n == 3) {} => @T
  @S A: four()[] (n == 4) {} => @T // never`,
  { fields: 'n = 0' },
);

verdicts(
  'a long series is followed to its end, and no further',
  `now + 1D every 1D times 365 >> @S { n + 1 -> n } => @S
  @S A: last()[] (n == 365) {} => @T
  @S A: beyond()[] (n > 365) {} => @T // never`,
  { fields: 'n = 0' },
);

verdicts(
  'until includes its instant',
  `now + 1h every 1h until now + 3h >> @S { n + 1 -> n } => @S
  now + 2h every 1h until now + 1h >> @S {} => @T // never
  @S A: three()[] (n == 3) {} => @T
  @S A: four()[] (n == 4) {} => @T // never`,
  { fields: 'n = 0' },
);

verdicts(
  'a series goes on past another state, a false condition and a failure',
  `now + 1h every 1h times 4 >> @T (n > 0) { 1 / (n - 1) -> A } => @U
  now + 90m >> @S {} => @T
  now + 150m every 1h times 2 >> @T { n + 1 -> n } => @T
  now + 1h every 1h times 3 >> @T (n > 0) { 1 / (n - 1) -> A } => @V // never`,
  { fields: 'n = 0' },
);

verdicts(
  'a series keeps its turn among the deadlines of one instant',
  `now + 1h every 1h times 2 >> @T {} => @U
  now + 90m >> @S {} => @T
  now + 2h >> @T {} => @V // never`,
);

verdicts(
  'an agreed count may be 0, and a series then has no occurrence',
  `now every 1D times count >> @S {} => @T
  @S A: f()[] {} => @U`,
  { agreed: 'count' },
);

verdicts(
  'a function whose series is not allowed fails',
  `@S A: f(k)[] (k < 0) { // never
    now every 1D times k >> @T {} => @T // never
  } => @T
  @S A: g()[] { // never
    now every short times 2 >> @T {} => @T // never
  } => @T`,
  { fields: 'short = 59s' },
);

verdicts(
  'an event with a false condition shuts no other out',
  `@S A: f(k)[] {
    k -> n
    now + 1h >> @T (n > 5) {} => @U
    now + 1h >> @T {} => @V
    now + 30m >> @T (n > 5 && n < 4) {} => @W // never
  } => @T`,
  { fields: 'n' },
);

verdicts(
  'a cancelled event does not run, and shuts no other out',
  `@S A: f()[] {
    first: now + 1h >> @T {} => @U // never
    now + 1h >> @T {} => @V
    cancel first
    cancel second
    second: now + 2h >> @V {} => @W
  } => @T`,
);

verdicts(
  'an event can cancel another, or the rest of its own series',
  `tick: now + 1h every 1h times 9 >> @S { n + 1 -> n  if n == 2 { cancel tick  cancel end } } => @S
  end: now + 3h >> @S {} => @T // never
  @S A: two()[] (n == 2) {} => @U
  @S A: three()[] (n == 3) {} => @U // never`,
  { fields: 'n = 0' },
);

verdicts(
  'an event that fails cancels nothing',
  `now + 1h >> @S { cancel end  1 -o h, A } => @S // never
  end: now + 2h >> @S {} => @T`,
);

verdicts(
  'a name that is scheduled again replaces its event, even with an empty series',
  `limit: now + 1h >> @U {} => @V // never
  @S A: f()[] { limit: now + 2h >> @U {} => @W } => @U
  @S A: g()[] {
    limit: now every 1h times 0 >> @U {} => @X // never
  } => @U`,
);

verdicts(
  'a deadline that is replaced in a loop is never stale',
  `@S A: renew()[] { now + 1h -> due  lapse: due >> @S {} => @T } => @S
  @T B: early()[] (now < due) {} => @U // never`,
  { fields: 'due' },
);

verdicts(
  'series that a loop starts without a name all run',
  `@S A: order()[] { now + 1h every 1h times 2 >> @S { n + 1 -> n } => @S } => @S
  @S B: five()[] (n == 5) {} => @T
  @S B: negative()[] (n < 0) {} => @T // never`,
  { fields: 'n = 0' },
);

test('an unreachable event says that it is cancelled, or that its condition is false', () => {
  const { unreachable, text } = checkedClauses(`@S A: f()[] { late: now + 1h >> @U {} => @V } => @T
    @T B: g()[] { cancel late  now + 1h >> @U (h > 0) {} => @V } => @U`);
  assert.equal(
    unreachable.map(({ reason }) => reason),
    [
      'it is cancelled or replaced first, or the contract is never in @U when its turn comes',
      'its condition is never true when its turn comes',
    ],
  );
  assert.match(text, 'The deadline late can never run');
});

test('a condition on the agreed values counts in months where the contract does', () => {
  const { conditions } = checkedClauses(
    `start every 1M times count >> @S {} => @S
    end >> @S {} => @T
    start + count * 1M + 1D >> @S {} => @U`,
    { agreed: 'start, end, count' },
  );
  assert.equal(conditions.find(({ line }) => line === 6).requires, ['start + count * 1M + 1D < end']);
});

test('a story tells of occurrences, of conditions and of what is cancelled', () => {
  const { locked } = checkedClauses(
    `@S A: pay()[m] {
      m -o g
      back: now + 9D >> @T { h -o A } => @End
      now + 1D every 1D times 2 >> @T (n > 0) { cancel back  g -o h } => @T
      now + 36h >> @T { 1 -> n } => @T
    } => @T
    @T A: refund()[] { g -o A } => @End`,
    { fields: 'n = 0' },
  );
  assert.equal(locked[0].story.slice(2, 5), [
    '1D later, the deadline on line 7 (1 of 2) is passed over, because its condition is false.',
    '12h later, the deadline on line 8 falls. The contract is in @T.',
    '12h later, the deadline on line 7 (2 of 2) falls. 100.00 EUR goes into h, the deadline back is cancelled, and the contract is in @T.',
  ]);
});

test.run();

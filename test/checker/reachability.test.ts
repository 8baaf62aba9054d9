import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkedClauses, warningsOf } from './support/checked.js';
import { verdictsIn } from './support/verdicts.js';

const verdicts = verdictsIn(test);

verdicts(
  'of two events for one state and instant, the first scheduled runs',
  `@S A: f()[] {
    now + 1h >> @T {} => @U
    now + 60m >> @T {} => @V // never
  } => @T`,
);

verdicts(
  'events of one instant run in whatever order their states allow',
  `@S A: f()[] {
    now + 1h >> @V {} => @W
    now + 1h >> @U {} => @V
    now + 1h >> @T {} => @U
    now + 1h >> @X {} => @Y // never
  } => @T
  @W B: g()[] {} => @X`,
);

verdicts(
  'a call loses to a deadline at its own instant',
  `@S A: f()[] {
    now + 1h -> due
    now + 1h >> @T {} => @U
  } => @T
  @T B: late()[] (now >= due) {} => @V // never
  @T B: justInTime()[] (now >= due - 1s) {} => @V`,
  { fields: 'due' },
);

verdicts(
  'a state between two events of one instant takes no call',
  `@S A: f()[] {
    now + 1h >> @T {} => @U
    now + 1h >> @U {} => @V
  } => @T
  @U B: g()[] {} => @W // never`,
);

verdicts(
  'events due now or in the past are settled at once, earliest first',
  `@S A: f()[] {
    now >> @T {} => @U // never
    now - 1D >> @T {} => @V
    now - 2D >> @V {} => @W // never
    now >> @V {} => @X
  } => @T
  @T B: g()[] {} => @Y // never`,
);

verdicts(
  'a later call cannot schedule an equal wait that ends first',
  `@S A: f()[] { now + 2h >> @U {} => @V  now + 1h >> @T {} => @Late } => @T
  @T B: equal()[] {
    now + 2h >> @U {} => @W // never
  } => @U
  @T B: shorter()[] { now + 1h >> @U {} => @X } => @U`,
);

verdicts(
  'an event that can fail leaves the way open for the next',
  `@S A: f()[m] {
    m -o h
    now + 1h >> @T { 10 -o h, B } => @U
    now + 2h >> @T { h -o A } => @V
  } => @T`,
);

verdicts(
  'an event that cannot fail shuts the next out',
  `@S A: f()[m] (m >= 10) {
    m -o h
    now + 1h >> @T { 10 -o h, B  h * 0.2 -o h, B  h -o A } => @U
    now + 2h >> @T { h -o A } => @V // never
  } => @T`,
);

verdicts(
  'a clause that always fails never runs',
  `@S A: f()[] {
    now + 1h >> @T { 1 -o h, B } => @U // never
    now + 2h >> @T {} => @V
  } => @T
  @S A: g()[] { unset + 1 -> B } => @W // never
  @S A: k()[] { 1 / zero -> B } => @W // never
  @U B: l()[] {} => @W // never`,
  { fields: 'unset, zero = 0' },
);

verdicts(
  'an overload gets only the calls that earlier ones refuse',
  `@S A: f(n)[] (n > 5) {} => @T
  @S A: f(n)[] (n > 10) {} => @U // never
  @S A, B: f(n)[] (n > 10) {} => @V
  @S A: f(n)[] (n > 0) {} => @W
  @S A: f(other)[] (other > 10) {} => @X
  @S A: g()[m] { m -o B } => @T
  @S A: g()[m] (m > 1) { m -o B } => @U // never`,
);

verdicts(
  'dates fall in their order, and a date in the past at once',
  `@S A: f()[] {
    "2030-06-01" >> @T {} => @U // never
    "2030-01-01" >> @T {} => @V
    "2029-01-01" >> @V {} => @W // never
  } => @T
  @S A: g()[] { "2020-01-01" >> @X {} => @Y } => @X
  @X B: k()[] {} => @Y // never
  @S B: early()[] (now < "2020-01-01") {} => @Y // never`,
);

verdicts(
  'a month has 28 to 31 days, and a year 365 or 366',
  `@S A: f()[] {
    now + 1M >> @T {} => @End
    now + 30D >> @T {} => @End
    now + 32D >> @T {} => @End // never
  } => @T
  @S A: g()[] {
    now + 1M >> @U {} => @End // never
    now + 27D >> @U {} => @End
  } => @U
  @S A: k()[] {
    now + 1Y >> @V {} => @End
    now + 12M >> @V {} => @End // never
    now + 366D >> @V {} => @End // never
    now + 365D >> @V {} => @End
  } => @V`,
);

verdicts(
  'an agreed duration is the same on both sides of a race',
  `@S A: f()[] {
    now + t + 1 >> @T {} => @U // never
    now + t >> @T {} => @V
    now + u >> @T {} => @W
  } => @T`,
  { agreed: 't, u' },
);

// With t = 24h and u = 1D1m, u ends first on the day on which clocks go forward.
verdicts(
  'a guard on agreed durations does not decide their race, since a day may be 23 hours',
  `@S A: f()[] (t < u && t > 0s) {
    now + u >> @T {} => @U // undecided
    now + t >> @T {} => @V
  } => @T`,
  { agreed: 't, u' },
);

verdicts(
  'days compare with months wherever the calendar gives one answer',
  `@S A: f()[] (t == 360D && t <= 1Y) {} => @T
  @S A: g()[] (t == 366D && t <= 1Y) {} => @T // never
  @S A: i()[] (t > 2Y && t < 1Y) {} => @T // never`,
  { agreed: 't' },
);

// With t = 1M, f at 23:00 on 30 January and g two hours later, the second deadline falls 22 hours before the first.
verdicts(
  'a clause that only the ends of months let through is not called unreachable',
  `@S A: f()[] { now + t >> @U {} => @V  now + t >> @T {} => @Late } => @T
  @T B: g()[] {
    now + t >> @U {} => @W // undecided
  } => @U`,
  { agreed: 't' },
);

verdicts(
  'an agreed default can be overridden, and an initial value cannot',
  `@S A: f()[] (d > 5) {} => @T
  @S A: g()[] (k > 5) {} => @T // never
  @S A: set()[] { "open" -> mode  true -> flag } => @U
  @S @U B: byText()[] (mode == "open") {} => @V
  @S B: tooEarly()[] (mode == "open" || flag) {} => @V // never
  @U B: tooLate()[] (!flag) {} => @V // never`,
  { agreed: 'd = 1', fields: 'k = 1, mode = "shut", flag = false' },
);

verdicts(
  'guards that contradict each other are seen through fields and assets',
  `@S A: f(n)[m] (n > 5 && m == price) { n -> kept  m -o h } => @T
  @T B: small()[] (kept < 3) {} => @U // never
  @T B: more()[] (h > price) {} => @U // never
  @T B: other()[] (g > 0) {} => @U // never
  @T B: rest()[] { price -o h, A } => @V
  @V B: left()[] (h > 0) {} => @U // never`,
  { agreed: 'price', fields: 'kept' },
);

verdicts(
  'an event inside a branch that is never taken is never scheduled',
  `@S A: f(n)[] (n > 0) {
    if n < 0 {
      now + 1h >> @T {} => @U // never
    } else {
      now + 2h >> @T {} => @V
    }
  } => @T`,
);

verdicts(
  'a loop that schedules without bound is summed up',
  `@S A: renew()[] {
    now + 30D >> @S {} => @Lapsed
    now + 60D >> @S {} => @Forgotten // never
    now >> @Lapsed {} => @Other // never
  } => @S`,
);

verdicts(
  'twin events in a loop keep their order',
  `@S A: f()[] {
    now + 5m >> @T {} => @U
    now + 5m >> @T {} => @V // never
  } => @T
  @T B: back()[] {} => @S`,
);

verdicts(
  'a deadline from an earlier round of a loop can run',
  `@S A: f()[] {
    now + 1m >> @T {} => @U
    now + 2m >> @T {} => @V
  } => @T
  @T B: back()[] {} => @S`,
);

verdicts(
  'a counter is followed exactly for a while, and then by its bounds',
  `@S A: count()[] { n + 1 -> n } => @S
  @S B: twelve()[] (n == 12) {} => @T
  @S B: fiveHundred()[] (n == 500) {} => @T
  @S B: negative()[] (n < 0) {} => @T // never
  @S B: million()[] (n == 1000000) {} => @T // undecided`,
  { fields: 'n = 0' },
);

verdicts(
  'a counter that its guard bounds stays within the bound',
  `@S A: count()[] (n < 50) { n + 1 -> n } => @S
  @S B: beyond()[] (n > 50) {} => @T // never`,
  { fields: 'n = 0' },
);

verdicts(
  'what rounding leaves behind can open a guard',
  `@S A: f()[m] (m == price) { m -o h  price / 2 -o h, A  price / 2 -o h, B } => @T
  @T A: sweep()[] (h > 0) { h -o A } => @U // undecided`,
  { agreed: 'price' },
);

for (const period of ['1M', 't']) {
  verdicts(
    `a guard and a deadline that both count ${period} from one call agree`,
    `@S A: f()[] { now -> start  now + ${period} >> @T {} => @U } => @T
  @T B: late()[] (now >= start + ${period}) {} => @V // never
  @T B: early()[] (now < start + ${period}) {} => @V`,
    { agreed: 't', fields: 'start' },
  );
}

verdicts(
  'a guard decides the race of agreed numbers of hours',
  `@S A: f()[] (t < u) {
    now + t * 1h >> @T {} => @U
    now + u * 1h >> @T {} => @V // never
  } => @T`,
  { agreed: 't, u' },
);

verdicts(
  'a sum of agreed durations that are above zero is longer than its part',
  `@S A: f()[] (t > 0 && u >= 1) {
    now + t + u >> @T {} => @U // never
    now + t >> @T {} => @V
  } => @T`,
  { agreed: 't, u' },
);

verdicts(
  'a loop that can go on only before a deadline does not outlast it',
  `@S A: open()[] {
    now + 10D >> @T {} => @Closed
    now + 10D >> @U {} => @Closed
    now + 11D >> @T {} => @Late // never
  } => @T
  @T B: ask()[] { now + 1D >> @U {} => @T } => @U
  @U A: answer()[] {
    now + 20D >> @T {} => @Late // never
  } => @T`,
);

verdicts(
  'a flag that only a failing event sets stays as it was',
  `@S A: f()[] {
    now + 1h >> @T { true -> done  5 -o h, A } => @T // never
  } => @T
  @T B: g()[] (done) {} => @U // never`,
  { fields: 'done = false' },
);

verdicts(
  'in an event, now is its due time',
  `@S A: f()[] { now -> start  now - 1D >> @T { now -> seen } => @U } => @T
  @U B: before()[] (seen < start) {} => @V
  @U B: after()[] (seen >= start) {} => @V // never`,
  { fields: 'start, seen' },
);

verdicts(
  'the time of an event is computed when its function ends',
  `@S A: f()[] {
    now + wait >> @T {} => @U // never
    now + 2h >> @T {} => @V
    3h -> wait
  } => @T`,
  { fields: 'wait = 1h' },
);

test('reachability that depends on agreed values says on which', () => {
  const race = (first, second, guard = '') =>
    checkedClauses(`@S A: f()[] ${guard} { ${first} >> @T {} => @U\n${second} >> @U {} => @V } => @T`, {
      agreed: 'a, b',
    });
  const needs = (report) => report.conditions.find(({ line }) => line === 5)?.requires;
  assert.equal(needs(race('now + a', 'now + b')), ['a <= b']);
  assert.equal(needs(race('now + a + 1D', 'now + 2 * b')), ['a + 1D <= 2 * b']);
  assert.equal(needs(race('now + a', 'now + 3h')), ['a <= 3h']);
  assert.equal(needs(race('a', 'b')), ['a <= b']);
  assert.equal(needs(race('"2030-01-01"', 'b')), ['b >= "2030-01-01T00:00:00Z"']);
  assert.match(warningsOf(race('now + a', 'now + b'), 'CONDITIONAL_CLAUSE')[0].message, 'only if a <= b');
  assert.equal(warningsOf(race('now + a', 'now + b', '(a <= b)'), 'CONDITIONAL_CLAUSE'), []);
});

test('conditions on text, truth values and numbers read as the source would have them', () => {
  const { conditions } = checkedClauses('@S A: f()[] (mode == "fast" && !sealed && n * 2 > 7) {} => @T', {
    agreed: 'mode, sealed, n',
  });
  assert.equal(
    conditions[0].requires.toSorted((a, b) => a.localeCompare(b)),
    ['!sealed', 'mode == "fast"', 'n > 3.5'],
  );
});

test('an unreachable clause says what stands in its way', () => {
  const { unreachable, unreachable_states } = checkedClauses(`@S A: f()[] { now >> @T {} => @U } => @T
    @T B: crowdedOut()[] { now >> @V {} => @S } => @V
    @U B: guarded()[] (2 < 1) {} => @U
    @U B: failing()[] { 1 -o h, A } => @U
    @S A: f()[] {} => @U
    @V B: beyond()[] {} => @U`);
  assert.equal(
    unreachable.map(({ reason }) => reason),
    [
      'a deadline is always due first, and leaves no time for a call',
      'crowdedOut, which schedules it, never runs',
      'its guard is never true when it can be called',
      'it always fails: it moves more out of h than that holds',
      'an earlier f, on line 4, takes its calls',
      'no run enters @V',
    ],
  );
  assert.equal(unreachable_states, ['V']);
});

test.run();

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { checkedClauses } from './support/checked.js';
import { verdictsIn } from './support/verdicts.js';

const verdicts = verdictsIn(test);

verdicts(
  'min, max and abs are followed exactly',
  `@S A: f(x, y)[] (min(x, y, 5) > 5) {} => @T // never
  @S A: g(x, y)[] (max(x, y) < x) {} => @T // never
  @S A: i(x)[] (abs(x) < 0) {} => @T // never
  @S A: j(x)[] (abs(x) == 3 && x < 0) {} => @T
  @S A: k()[] (min(now, date) > now) {} => @T // never`,
  { agreed: 'date' },
);

verdicts(
  'rounding moves a number by less than its last place',
  `@S A: f(x)[] (floor(x) > x) {} => @T // never
  @S A: g(x)[] (ceil(x, 2) >= x + 0.01) {} => @T // never
  @S A: i(x)[] (round(x, 2) > x) {} => @T
  @S A: j(x)[] (round(x) >= x + 0.5) {} => @T
  @S A: k(x)[] (floor(x) > 1 && floor(x) < 2) {} => @T // never`,
);

verdicts(
  'known operands give what the machine gives, or fail as it does',
  `@S A: f()[] (pow(2, 10) == 1024 && round(2.5) == 3) {} => @T
  @S A: g()[] (sha256("a") == sha256("b")) {} => @T // never
  @S A: i()[] { pow(-8, 0.5) -> B } => @T // never`,
);

verdicts(
  'the functions of dates stay within their bounds',
  `@S A: f()[] (weekday(now) > 7 || month(now) < 1 || day(now) > 31) {} => @T // never
  @S A: g()[] (business_day(now, "following") < now) {} => @T // never
  @S A: i()[] (end_of(now, "month") > now + 32D) {} => @T // never
  @S A: j()[] (days(now, now + 3D) > 5) {} => @T // never
  @S A: k()[] (add_business_days(now, 5) < now + 4D) {} => @T // never
  @S A: l()[] (year_fraction(now, now + 1D, "A/360") < 0) {} => @T // never
  @S A: n()[] (weekday(now) == 7 && start_of(now, "year") < now - 300D) {} => @T`,
);

verdicts(
  'what only holidays or a time zone allow is not called unreachable',
  `@S A: f()[] (business_day(now, "following") > now + 5D) {} => @T // undecided
  @S A: g()[] (day("2027-03-01") == 28) {} => @T // undecided
  @S A: i()[] (now + 1D - now < 24h) {} => @T // undecided
  @S A: j()[] (now + 1D - now < 21h) {} => @T // never`,
);

verdicts(
  'a day may be 23 or 25 hours, in a contract of standard Stipula too',
  `@S A: f()[] {
    now + 23h + 30m >> @T {} => @U
    now + 1D >> @T {} => @V // undecided
    now + 2D >> @T {} => @W // never
  } => @T`,
);

verdicts(
  'a formula is what it stands for',
  `formula within(x, low, high) = x >= low && x <= high
  @S A: f(x)[] (within(x, 5, 3)) {} => @T // never
  @S A: g(x)[] (within(x, 3, 5)) {} => @T`,
);

test('a story pays an amount that is computed and rounded', () => {
  const [{ certain, story }] = checkedClauses(
    `@S A: lend()[] { now -> start } => @T
    @T B: pay()[m] (now >= start + 100D && m == round(1000 * pow(1.05, year_fraction(start, now, "A/365")), 2)) { m -o h } => @U`,
    { fields: 'start' },
  ).locked;
  assert.ok(certain);
  assert.match(story.at(-1), 'h holds 1013.46 EUR');
});

test('a story gives the hash of a secret that it shows later', () => {
  const [{ certain, scenario }] = checkedClauses(
    `@S A: commit(hash)[] { hash -> sealed } => @T
    @T A: reveal(salt)[m] (sha256(m ^ ":" ^ salt) == sealed) { m -o h } => @U`,
    { fields: 'sealed' },
  ).locked;
  assert.ok(certain);
  assert.match(scenario, /hash = "[0-9a-f]{64}"/);
});

test.run();

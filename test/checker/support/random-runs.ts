// Random contracts in which time decides much, and random runs of any contract on the ledger.
import { parseScenarios } from '../../../src/scenario/parse.js';
import { Play } from '../../../src/scenario/play.js';
import { World } from '../../../src/scenario/world.js';
import { codeAlone } from '../../../src/protocol/requests/contract.js';
import { formatInstant } from '../../../src/protocol/values/time.js';
import { loadProgram } from '../../../src/svm/load/loader.js';
import { zoneRule } from '../../../src/calendar/zone-rule.js';
import type { Dice } from '../../language/support/generate.js';

const STATES = ['S', 'T', 'U', 'V', 'W'];
const TIMES = [
  'now',
  'now - 1',
  'now + 1',
  'now + 1',
  'now + 2',
  'now + 3',
  'now + 1M',
  'now + 30D',
  'now + t',
  'now + t + 1',
  'now + 2 * t',
  'now + u',
  'date',
  '"2027-01-31T00:02:00Z"',
];
const GUARDS = [
  'n < 2',
  'n == 1',
  'n > 2',
  'k > 1',
  'k == price',
  'h > 0',
  'h == 0',
  'h >= price',
  'g > h',
  'now < date',
  'now >= date',
  'now > mark + 1m',
  't < u',
  'flag',
  '!flag',
  '2 < 1',
];
const STATEMENTS = [
  'h -o A',
  'h -o B',
  'g -o B',
  'h -o g',
  'g -o h',
  'price -o h, B',
  'h / 2 -o h, A',
  'price / 2 -o h, g',
  '1 -o g, A',
  'h * k -o h, B',
  'n + 1 -> n',
  '0 -> n',
  'true -> flag',
  'now -> mark',
  'k -> B',
];

/** What the additions bring to each list. Days race with hours, so that a change of the clocks decides. */
const ADDED = {
  times: [
    'now + 1D',
    'now + 24h',
    'now + 1410m',
    'now + 1470m',
    'date + 1D',
    'now + n * 1M',
    'min(date, now + 2m)',
    'end_of(now, "day")',
    'start_of(now + 1D, "day")',
    'business_day(now + 1m, "following")',
    'add_business_days(now, 1)',
  ],
  guards: [
    'n >= 2',
    'n == 3',
    'n == price',
    'round(price) > price',
    'floor(k) == k',
    'ceil(h / 3, 2) * 3 > h',
    'abs(k) > k',
    'pow(price, 2) < price',
    'pow(2, n) > 3',
    'weekday(now) > 5',
    'day(date) == day(now)',
    'days(date, now) == 1',
    'year_fraction(date, now, "A/360") > 0',
    'now + 1D - now != 24h',
    'sha256("a" ^ n) == sha256("a1")',
    'above(h, price)',
  ],
  statements: [
    'n + 1 -> n',
    'n + 1 -> n',
    'cancel first',
    'cancel second',
    'min(h, price) -o h, A',
    'round(price / 3, 2) -o h, B',
    'max(k, 1) -> k',
    'if n > k { n -> k } else { 1 -> n }',
  ],
  periods: ['1m', '1m', '2m', '1D', '24h', '1M', 't + 0s'],
  ends: [
    'times 0',
    'times 1',
    'times 2',
    'times 3',
    'times price',
    'times n',
    'until now + 3m',
    'until date',
    'until now + 2D',
  ],
};

/** With `adds`, it uses what standard Stipula lacks. */
export function timedContract(dice: Dice, adds = false) {
  const added = (kind) => adds && dice.below(2) === 0 && dice.pick(ADDED[kind]);
  const statements = (most) => dice.several(0, most, () => added('statements') || dice.pick(STATEMENTS)).join('\n');
  // Mostly forward, so that many states are entered only once and the order of deadlines matters.
  const after = (place) =>
    dice.below(5) === 0 ? dice.below(STATES.length) : Math.min(place + 1 + dice.below(2), STATES.length - 1);
  const plainEvent = (to) => {
    const from = dice.below(3) === 0 ? after(to) : to;
    const label = adds && dice.below(3) === 0 ? dice.pick(['first: ', 'second: ']) : '';
    const period = added('periods');
    const time = (added('times') || dice.pick(TIMES)) + (period ? ` every ${period} ${dice.pick(ADDED.ends)}` : '');
    const guard = adds && dice.below(3) === 0 ? `(${added('guards') || dice.pick(GUARDS)}) ` : '';
    const next = period && dice.below(4) > 0 ? from : after(from);
    return `${label}${time} >> @${STATES[from]} ${guard}{\n${statements(2)} } => @${STATES[next]}`;
  };
  const event = (to) => {
    const text = plainEvent(to);
    return dice.below(6) === 0 ? `if ${dice.pick(GUARDS)} {\n${text}\n}` : text;
  };
  const functions = Array.from({ length: 3 + dice.below(3) }, (_, place) => {
    const from = dice.below(Math.min(place, 3) + 1);
    const to = after(from);
    const [signature, start, guards] = dice.pick([
      ['act()[]', '', GUARDS],
      ['set(x)[]', 'x + 0 -> k', ['x > 1', 'x == price', 'x < k', ...GUARDS]],
      ['pay()[m]', `m -o ${dice.pick('hhg')}`, ['m == price', 'm == 2 * price', 'm >= 1', 'm > h']],
    ]);
    const guard = dice
      .several(0, dice.pick([0, 1, 2]), () => added('guards') || dice.pick(guards))
      .join(dice.pick([' && ', ' || ']));
    const header = `@${STATES[from]} ${dice.pick(['A', 'B', '~'])}: ${signature} ${guard && `(${guard})`}`;
    return `${header} {\n${start}\n${statements(2)}\n${dice.several(0, 3, () => event(to)).join('\n')}\n} => @${STATES[to]}`;
  });
  return `stipula Timed {
assets h, g
fields price, t, u, date, k, mark, n = 0, flag = false
${adds ? 'formula above(a, b) = a > b' : ''}
agreement (A, B) { A, B: price, t, u, date } => @S
${[...(adds ? dice.several(0, 2, () => plainEvent(0)) : []), ...functions].join('\n')}
@Never A: types()[] (price <= k && now + t < date && now + u < mark) { ${adds ? 'first: now >> @S {} => @S  second: now >> @S {} => @S' : ''} } => @S
}`;
}

const LENGTHS = ['0s', '1h', '23h', '24h', '25h', '1D', '2D', '1D - 1h', '28D', '31D', '1M', 'n * 1D', 't', '2 * t'];
const RELATIONS = ['<', '<', '>', '>', '==', '<=', '>='];

/** Each function compares two values that are often close, so that a bound which is too tight calls one unreachable. */
export function comparingContract(dice: Dice) {
  const start = () => dice.pick(['now', 'now', 'now', 'date', '"2027-03-27T11:00:00Z"']);
  const instant = (from = start()) =>
    dice.either(
      () => `${from} ${dice.pick('++-')} ${dice.pick(LENGTHS)}`,
      () => `${from} + (${dice.pick(LENGTHS)})`,
      () => `${dice.pick(['start_of', 'end_of'])}(${from}, "${dice.pick(['day', 'day', 'month'])}")`,
      () => `business_day(${from}, "${dice.pick(['', 'modified '])}${dice.pick(['following', 'preceding'])}")`,
      () => `add_business_days(${from}, ${dice.pick(['0', '1', '-1', 'n'])})`,
    );
  const plain = () => dice.pick(['x', 'x', 'n', 'x / 3', '-x', '0', '1', '2', 'x + 0.5', 'x - 1']);
  const number = () =>
    dice.either(
      plain,
      () => `${dice.pick(['round', 'floor', 'ceil'])}(${plain()}${dice.pick(['', ', 1', ', 2', ', -1'])})`,
      () => `${dice.pick(['min', 'max', 'pow'])}(${plain()}, ${plain()})`,
      () => `abs(${plain()}) * ${dice.pick(['n', 'min(x, 2)'])}`,
      () => `days(now, ${instant('now')})`,
      () => `year_fraction(now, ${instant('now')}, "${dice.pick(['A/365', '30E/360'])}")`,
      () => `${dice.pick(['weekday', 'day', 'month'])}(${start()})`,
    );
  const functions = Array.from({ length: 8 }, (_, place) => {
    const from = start();
    const [left, right] = dice.either(
      () => [number(), number()],
      () => [number(), number()],
      () => [instant(from), instant(from)],
      () => [instant(from), instant(from)],
      () => [`${from} + 1D`, `${from} + ${dice.pick(['23h', '24h', '25h'])}`],
    );
    return `@S A: f${place}(x, n)[] (${left} ${dice.pick(RELATIONS)} ${right} && x + n < 9) {} => @S`;
  });
  return `stipula Comparing {
fields t, date
agreement (A, B) { A, B: t, date } => @S
${functions.join('\n')}
@Never A: types()[] (now + t < date && t > 0s) {} => @S
}`;
}

const VALUES = {
  number: ['0', '1', '1', '2', '3', '0.5', '1.01', '-1'],
  payment: ['0', '1', '1', '2', '2', '3', '4', '1.01', '2.02'],
  bool: ['true', 'false'],
  text: ['red', '', 'other'],
  open: ['1', '2', 'red'],
  span: ['0', '1', '1', '2', '3', '-1', '0.00001', '90s', '1M', '1M'],
  duration: ['0s', '1m', '2m', '-1m', '1M', '1D'],
  instant: ['2026-01-01', '2027-01-31', '2027-01-31T00:01Z', '2027-01-31T00:03Z', '2027-03-01', '2027-03-27T12:00Z'],
};
const WAITS_MS = [1, 30_000, 60_000, 60_000, 120_000, 7_200_000, 86_400_000];
/** On the eves of the days on which Rome moves its clocks. */
const ZONED_STARTS = ['2027-03-27T11:00Z', '2027-03-27T23:30Z', '2027-10-30T11:00Z', '2027-10-30T22:30Z'];
const HOLIDAYS = ['2027-03-29', '2027-03-30', '2027-11-01'];
const STARTS = ['2027-01-30T23:00Z', '2027-01-31', '2027-01-31', '2027-02-01'];

export class RandomRuns {
  readonly subject;
  firings = 0;

  constructor(
    artifact,
    private readonly dice: Dice,
  ) {
    this.subject = { code: codeAlone(artifact), program: loadProgram(artifact.bytecode), ran: new Set() };
  }

  agreed() {
    const world = new World(this.subject.program);
    const isZoned = this.dice.below(3) === 0;
    if (isZoned) world.add({ kind: 'zone', zone: zoneRule('Europe/Rome') });
    if (isZoned) world.add({ kind: 'holidays', dates: HOLIDAYS });
    world.add({ kind: 'start', date: this.dice.pick(isZoned ? ZONED_STARTS : STARTS) });
    const play = new Play(this.subject, world);
    play.act({ kind: 'agree', values: new Map(this.valuesFor(this.subject.program.agreement.parameters)) });
    return play;
  }

  /** The instance at the end of a scenario. */
  after(scenario) {
    const world = new World(this.subject.program);
    const [{ steps }] = parseScenarios(scenario).scenarios;
    for (const step of steps) if ('given' in step) world.add(step.given);
    const play = new Play(this.subject, world);
    for (const step of steps) if ('act' in step) play.act(step.act);
    return play;
  }

  /** A call that the state allows, or a wait: for a while, or until a deadline or the instant before it. */
  step(play) {
    const { dice } = this;
    const { program } = this.subject;
    const { state, deadlines } = play.instance;
    const open = program.functions.filter(({ states }) => !states || states.includes(state));
    if (open.length + deadlines.length === 0) return false;
    if (open.length === 0 || dice.below(3) === 0) {
      const next = deadlines.length > 0 && dice.below(2) === 0 && deadlines[0].due - dice.pick([0, 0, 0, 1]);
      play.act({ kind: 'wait-until', date: formatInstant(next || play.sandbox.timeMs + dice.pick(WAITS_MS)) });
    } else {
      const clause = dice.pick(open);
      const payments = clause.assetParameters.map(({ name }) => ({ name, type: 'payment' }));
      const values = new Map(this.valuesFor([...clause.parameters, ...payments]));
      play.act({ kind: 'call', party: dice.pick(clause.callers ?? program.parties), function: clause.name, values });
    }
    this.firings += play.firings.filter(({ status }) => status === 'applied').length;
    return true;
  }

  private valuesFor(parameters) {
    return parameters.map(({ name, type }) => [name, this.dice.pick(VALUES[type])]);
  }
}

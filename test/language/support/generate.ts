// Well-typed contracts at random, as source text, that use every construct of the language.

export const PARTIES = ['A', 'B', 'C'];
const STATES = ['S', 'T', 'U'];
const [EUR, BOX] = [
  { symbol: 'EUR', decimals: 2 },
  { symbol: 'BOX', decimals: 0 },
];
export const KINDS = { h: EUR, g: EUR, p: EUR, r: EUR, boxes: BOX, q: BOX };

/** Functions that share a name share their parameters. In `shade`, `x` hides a field and `g` an asset. */
export const SIGNATURES = {
  pay: { values: { n: 'number' }, payments: ['p'] },
  both: { values: { b: 'bool' }, payments: ['p', 'q', 'r'] },
  note: { values: { t: 'text', o: 'open' }, payments: [] },
  shade: { values: { x: 'number' }, payments: ['g'] },
};
const FIELDS = {
  x: 'number',
  y: 'number',
  unset: 'number',
  flag: 'bool',
  word: 'text',
  any: 'open',
  gap: 'duration',
  due: 'instant',
};

const LABELS = ['first', 'second'];
const FORMULAS = `formula half(a) = a / 2
formula fee(sum, rate) = min(round(sum * rate, 2), half(sum))
formula within(low, it, high) = low <= it && it <= high
formula left(a, b) = a`;

export class Dice {
  constructor(private state: number) {}

  /** The minimal standard generator of Park and Miller. */
  below(bound) {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return this.state % bound;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Runs one of the alternatives. */
  either(...alternatives) {
    return this.pick(alternatives)();
  }

  several(least, most, make: () => string) {
    return Array.from({ length: least + this.below(most - least + 1) }, make);
  }
}

class Writer {
  private variables = FIELDS;
  private holders = ['h', 'g', 'boxes'];

  constructor(
    private dice: Dice,
    private arrow: string,
    /** Whether it writes what standard Stipula lacks. */
    private adds: boolean,
  ) {}

  /** Its time never fails, or there would be no instance. */
  agreementEvent() {
    const { dice } = this;
    const series = dice.pick(['', ' every 1m times 4', ' every 1M times 3', ' every 90s until due + 5m']);
    return this.eventAt(dice.pick(['due', 'now + 1m', 'due - 3m']) + series);
  }

  function(name) {
    const { dice } = this;
    const { values, payments } = SIGNATURES[name];
    const states = dice.several(0, 2, () => `@${dice.pick(STATES)} `).join(this.adds ? dice.pick(['', ', ']) : '');
    const callers = dice.pick(['~', '~', 'A', 'B, C', 'A, B']);
    const inner = this.seeing({ ...FIELDS, ...values }, [...new Set([...this.holders, ...payments])]);
    const guard = dice.below(3) === 0 ? `(${inner.bool(2)})` : '';
    const deposits = payments
      .filter(() => dice.below(2) === 0)
      .map((from) => `${from} -o ${from === 'q' ? 'boxes' : dice.pick(['h', 'h', 'g', 'C'])}\n`);
    const header = `${states}${callers}: ${name}(${Object.keys(values).join()})[${payments.join()}] ${guard}`;
    return `${header} {\n${deposits.join('')}${inner.statements(2, true)}} ${this.arrow} @${dice.pick(STATES)}`;
  }

  private seeing(variables, holders) {
    return Object.assign(new Writer(this.dice, this.arrow, this.adds), { variables, holders });
  }

  private statements(depth, maySchedule) {
    const { dice } = this;
    const block = () => `{\n${this.statements(depth - 1, maySchedule)}}`;
    const choice = () =>
      dice.several(1, 3, () => `if ${this.bool(1)} ${block()}`).join(' else ') + dice.pick(['', ` else ${block()}`]);
    const kinds = [
      () => this.move(),
      () => this.move(),
      () => this.store(),
      () =>
        `${this[dice.pick(['number', 'bool', 'text', 'duration', 'instant'])](2)} -> ${dice.pick([...PARTIES, '_', '~', ...(this.adds ? ['A, C'] : [])])}`,
      ...(this.adds ? [() => `cancel ${dice.pick(LABELS)}`] : []),
      ...(depth > 0 ? [choice] : []),
      ...(maySchedule ? [() => this.event(), () => this.event()] : []),
    ];
    return dice.several(0, 3, () => `${dice.either(...kinds)}${dice.pick(['', ';'])}\n`).join('');
  }

  private store() {
    const [name, type] = this.dice.pick(Object.entries(this.variables));
    return `${type === 'open' ? this.named('open') : this[type](2)} -> ${name}`;
  }

  private move() {
    const { dice } = this;
    const from = dice.pick(this.holders);
    const to = dice.pick([...PARTIES, ...this.holders.filter((holder) => KINDS[holder] === KINDS[from])]);
    return dice.either(
      () => `${from} -o ${to}`,
      () => `${from} * ${dice.pick(['0.5', '.333', '1', '0'])} -o ${to}`,
      () => `${from} / 3 -o ${from}, ${to}`,
      () => `${this.number(1)} -o ${from}, ${to}`,
    );
  }

  private event() {
    const { dice } = this;
    const time = dice.either(
      () => `now + ${dice.pick(['1', '2', '1m', '2m', '1M', 'wait', 'wait + 1', '(wait + 1)'])}`,
      () => `now + ${dice.pick(['1', '1m'])}`,
      () => dice.pick(['now', '"2027-01-31T00:03:00Z"']),
      () => this.instant(1),
    );
    if (!this.adds || dice.below(2) === 0) return this.eventAt(time);
    const end = dice.either(
      () => `times ${dice.pick(['0', '1', '2', '3', '5'])}`,
      () => `times ${dice.pick(['2', '3', `min(${this.number(0)}, 4)`])}`,
      () => `until ${dice.pick(['now + 3m', 'due + 2m', '"2027-01-31T00:10:00Z"'])}`,
    );
    return this.eventAt(`${time} every ${dice.pick(['1m', '1m', '2m', '90s', '1M', '1D', 'gap'])} ${end}`);
  }

  private eventAt(time) {
    const { dice, adds } = this;
    const inner = new Writer(dice, this.arrow, adds);
    const label = adds && dice.below(2) === 0 ? `${dice.pick(LABELS)}: ` : '';
    const condition = adds && dice.below(3) === 0 ? `(${inner.bool(1)}) ` : '';
    const body = inner.statements(1, false);
    const from = dice.pick(STATES);
    // A series that leaves its state runs once.
    const to = time.includes(' every ') && dice.below(3) > 0 ? from : dice.pick(STATES);
    return `${label}${time} >> @${from} ${condition}{\n${body}} ${this.arrow} @${to}`;
  }

  private callsNow() {
    return this.adds && this.dice.below(4) === 0;
  }

  private numberCall(depth) {
    const { dice } = this;
    const [number, instant] = [() => this.number(depth), () => this.instant(depth)];
    const farOff = () => dice.pick(['"2027-02-28"', '"2028-03-31"', '"2026-12-31T23:00:00Z"', instant()]);
    return dice.either(
      () => `${dice.pick(['min', 'max'])}(${dice.several(2, 3, number).join(', ')})`,
      () => `${dice.pick(['round', 'floor', 'ceil'])}(${number()}${dice.pick(['', ', 1', ', 2', ', -1'])})`,
      () => `${dice.pick(['abs', 'half'])}(${number()})`,
      () => `${dice.pick(['fee', 'left'])}(${number()}, ${number()})`,
      () => `pow(${number()}, ${dice.pick(['0', '2', '3', '-1', '0.5'])})`,
      () => `${dice.pick(['year', 'month', 'day', 'weekday'])}(${farOff()})`,
      () => `days(${farOff()}, ${farOff()})`,
      () => `year_fraction(${farOff()}, ${farOff()}, "${dice.pick(['A/360', 'A/365', '30E/360', 'A/A'])}")`,
    );
  }

  private instantCall(start) {
    const { dice } = this;
    return dice.either(
      () => `${dice.pick(['min', 'max'])}(${start}, due)`,
      () => `${dice.pick(['start_of', 'end_of'])}(${start}, "${dice.pick(['day', 'month', 'quarter', 'year'])}")`,
      () => `business_day(${start}, "${dice.pick(['', 'modified '])}${dice.pick(['following', 'preceding'])}")`,
      () => `add_business_days(${start}, ${dice.pick(['0', '1', '7', '-2'])})`,
    );
  }

  private named(type) {
    const names = Object.keys(this.variables).filter((name) => this.variables[name] === type);
    return this.dice.pick(names.filter((name) => name !== 'unset' || this.dice.below(8) === 0));
  }

  number(depth) {
    const { dice } = this;
    if (depth > 0 && this.callsNow()) return this.numberCall(depth - 1);
    if (depth === 0 || dice.below(3) === 0) {
      const literal = () =>
        dice.below(15) === 0 ? '9'.repeat(37) : dice.pick(['0', '1', '2', '3', '0.5', '1.25', '10']);
      return dice.either(
        literal,
        () => this.named('number'),
        () => dice.pick(this.holders),
      );
    }
    const sum = () =>
      dice.several(2, 3, () => this.number(depth - 1)).reduce((a, b) => `${a} ${dice.pick('++-**/')} ${b}`);
    return dice.either(
      sum,
      sum,
      () => `(${sum()})`,
      () => `(-${this.number(0)})`,
    );
  }

  bool(depth) {
    const { dice } = this;
    const order = () => dice.pick(['<', '<=', '>', '>=', '==', '!=']);
    const simple = [
      () => dice.pick(['true', 'false', this.named('bool')]),
      () => `${this.number(1)} ${order()} ${this.number(1)}`,
      () => `${this.duration(1)} ${order()} ${this.duration(0)}`,
      () => `${this.instant(1)} ${order()} ${dice.pick(['due', '"2027-01-31T00:05:00Z"'])}`,
      () => `${this.text(0)} ${dice.pick(['==', '!='])} ${this.text(0)}`,
      () => `${this.named('open')} == ${this.named('open')}`,
    ];
    if (depth === 0) return dice.either(...simple);
    if (this.callsNow()) return `within(0, ${this.number(1)}, ${this.number(0)})`;
    const joined = () => `${this.bool(depth - 1)} ${dice.pick(['&&', '||'])} ${this.bool(depth - 1)}`;
    return dice.either(...simple, joined, joined, () => `!(${this.bool(depth - 1)})`);
  }

  text(depth) {
    const start = this.dice.pick(['"red"', "'a // b'", '""', this.named('text')]);
    if (depth > 0 && this.callsNow()) return `sha256(${start})`;
    return depth === 0 ? start : `"is " ^ ${start} ^ (${this.number(0)} + 0)`;
  }

  duration(depth) {
    const { dice } = this;
    const simple = dice.pick(['gap', '90s', '2m', '1h', '(now - due)']);
    if (depth > 0 && this.callsNow()) return dice.pick([`abs(${simple})`, `half(${simple})`, `max(${simple}, 1m)`]);
    return depth === 0
      ? simple
      : dice.pick([simple, `-${simple}`, `${simple} * 1.5`, `${simple} / 7`, `(${simple} + 2)`, `(${simple} - gap)`]);
  }

  instant(depth) {
    const start = this.dice.pick(['now', 'due']);
    if (depth > 0 && this.callsNow()) return this.instantCall(start);
    return depth === 0 ? start : `${start} ${this.dice.pick('++-')} ${this.duration(depth - 1)}`;
  }
}

/** Without `adds`, it keeps to what release 1 compiles. */
export function generateContract(dice: Dice, adds = dice.below(3) > 0) {
  const arrow = dice.pick(['=>', '==>']);
  const names = [...Object.keys(SIGNATURES), ...dice.several(1, 4, () => dice.pick(Object.keys(SIGNATURES)))];
  const writer = new Writer(dice, arrow, adds);
  const events = adds ? dice.several(0, 2, () => writer.agreementEvent()) : [];
  const labelled = adds ? LABELS.map((label) => ` ${label}: due >> @S {} ${arrow} @S`).join(' ') : '';
  // `anchor` is never called. It fixes the types that the inputs are read as, and has every name that is cancelled.
  return `stipula Generated {
assets h, g, boxes:BOX
fields x, y = 2, unset, flag = true, word = "red", any, gap = 1m, due, wait
${adds ? FORMULAS : ''}
agreement (A, B, C) { A, B: x, any, due, wait } ${arrow} @S
@Never A: anchor()[] (x + y + unset == h) { due >> @S {} ${arrow} @S  now + wait >> @S {} ${arrow} @S ${labelled} } ${arrow} @S
${[...events, ...names.map((name) => writer.function(name))].join('\n')}
}`;
}

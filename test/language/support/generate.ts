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
  ) {}

  function(name) {
    const { dice } = this;
    const { values, payments } = SIGNATURES[name];
    const states = dice.several(0, 2, () => `@${dice.pick(STATES)} `).join('');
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
    return Object.assign(new Writer(this.dice, this.arrow), { variables, holders });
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
        `${this[dice.pick(['number', 'bool', 'text', 'duration', 'instant'])](2)} -> ${dice.pick([...PARTIES, '_', '~'])}`,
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
    const body = new Writer(dice, this.arrow).statements(1, false);
    return `${time} >> @${dice.pick(STATES)} {\n${body}} ${this.arrow} @${dice.pick(STATES)}`;
  }

  private named(type) {
    const names = Object.keys(this.variables).filter((name) => this.variables[name] === type);
    return this.dice.pick(names.filter((name) => name !== 'unset' || this.dice.below(8) === 0));
  }

  number(depth) {
    const { dice } = this;
    if (depth === 0 || dice.below(3) === 0) {
      const literal = () =>
        dice.below(40) === 0 ? '9'.repeat(37) : dice.pick(['0', '1', '2', '3', '0.5', '1.25', '10']);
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
    const joined = () => `${this.bool(depth - 1)} ${dice.pick(['&&', '||'])} ${this.bool(depth - 1)}`;
    return dice.either(...simple, joined, joined, () => `!(${this.bool(depth - 1)})`);
  }

  text(depth) {
    const start = this.dice.pick(['"red"', "'a // b'", '""', this.named('text')]);
    return depth === 0 ? start : `"is " ^ ${start} ^ (${this.number(0)} + 0)`;
  }

  duration(depth) {
    const { dice } = this;
    const simple = dice.pick(['gap', '90s', '2m', '1h', '(now - due)']);
    return depth === 0
      ? simple
      : dice.pick([simple, `-${simple}`, `${simple} * 1.5`, `${simple} / 7`, `(${simple} + 2)`, `(${simple} - gap)`]);
  }

  instant(depth) {
    const start = this.dice.pick(['now', 'due']);
    return depth === 0 ? start : `${start} ${this.dice.pick('++-')} ${this.duration(depth - 1)}`;
  }
}

export function generateContract(dice: Dice) {
  const arrow = dice.pick(['=>', '==>']);
  const names = [...Object.keys(SIGNATURES), ...dice.several(1, 4, () => dice.pick(Object.keys(SIGNATURES)))];
  // `anchor` is never called. It fixes the types that the inputs are read as.
  return `stipula Generated {
assets h, g, boxes:BOX
fields x, y = 2, unset, flag = true, word = "red", any, gap = 1m, due, wait
agreement (A, B, C) { A, B: x, any, due, wait } ${arrow} @S
@Never A: anchor()[] (x + y + unset == h) { due >> @S {} ${arrow} @S  now + wait >> @S {} ${arrow} @S } ${arrow} @S
${names.map((name) => new Writer(dice, arrow).function(name)).join('\n')}
}`;
}

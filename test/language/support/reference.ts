// A second opinion: the language's rules, read straight off the syntax tree. It shares no arithmetic, calendar, name
// resolution or event queue with the compiler, the machine or the ledger.
// A value is a bigint (times 10^18), a boolean, a string, an instant { at } or a duration { months, ms, days },
// where `days` counts those of its milliseconds that are days on the calendar.
import { functionsOn, inRange as number, magnitude, onClocks, Refusal, refuse } from './reference-functions.js';

export const ONE = 10n ** 18n;
const UNITS = { s: 1000, m: 60_000, h: 3_600_000, D: 86_400_000 };

export function decimal(text) {
  const [whole, fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(18, '0'));
}

export function duration(text) {
  const [count, unit] = [Number(text.slice(0, -1)), text.at(-1)];
  return unit === 'M' ? span(count, 0) : span(0, count * UNITS[unit], unit === 'D' ? count : 0);
}

export const typeOf = (value) => (typeof value !== 'object' ? typeof value : 'at' in value ? 'instant' : 'duration');
const scaled = ({ ms, days = 0 }, times, over) =>
  span(0, Number((BigInt(ms) * times) / over), Number((BigInt(days) * times) / over));
const span = (months, ms, days = 0) =>
  Math.abs(ms) > 10_000 * 366 * UNITS.D ? refuse('OVERFLOW') : { months, ms, days };

function later(instant, { months, ms, days = 0 }, sign, zone) {
  const moved = onClocks(instant, months || days ? zone : undefined, (wall) => {
    const date = new Date(wall);
    const day = date.getUTCDate();
    date.setUTCMonth(date.getUTCMonth() + sign * months + 1, 0);
    date.setUTCDate(Math.min(day, date.getUTCDate()));
    return date.getTime() + sign * days * UNITS.D;
  });
  const result = moved + sign * (ms - days * UNITS.D);
  const year = new Date(result).getUTCFullYear();
  return year >= 1 && year <= 9999 ? { at: result } : refuse('OVERFLOW');
}

export class Reference {
  /** All that a failing clause must leave as it was. Amounts are numbers. */
  now = { state: '', fields: {}, holdings: {}, balances: {}, pending: [], log: [] };
  private functions;

  /** `kinds` gives each holder's `{ symbol, decimals }`, and `show` a value's text. */
  constructor(
    private syntax,
    private kinds,
    private show,
    agreed,
    balances,
    private calendar,
  ) {
    this.functions = functionsOn(calendar);
    const fields = Object.fromEntries(
      syntax.fields.map(({ name, initial }) => [name.text, initial && this.value(initial, {})]),
    );
    const holdings = Object.fromEntries(syntax.assets.map(({ name }) => [name.text, 0n]));
    this.now = { ...this.now, state: syntax.agreement.to.text, fields: { ...fields, ...agreed }, holdings, balances };
  }

  agree(at) {
    this.carryOut({ at, values: {}, payments: {}, events: this.syntax.events });
    this.settle(at);
  }

  /** The code of the refusal, if the call is refused. */
  call(party, name, values, payments, at) {
    const listed = (names, wanted) => names.length === 0 || names.some(({ text }) => text === wanted);
    const named = this.syntax.functions.filter((each) => each.name.text === name);
    const open = named.filter(({ from, callers }) => listed(from, this.now.state) && listed(callers, party));
    if (open.length === 0) return 'NOT_ALLOWED';
    const code = this.atomically(() => {
      const frame = { at, party, values: { ...values }, payments: { ...payments }, events: [] };
      const clause = open.find(({ guard }) => !guard || this.value(guard, frame)) ?? refuse('GUARD_FAILED');
      this.run(clause.body, frame);
      this.carryOut(frame);
      for (const [holder, paid] of Object.entries(payments)) this.credit(party, holder, frame.payments[holder] - paid);
      this.now.state = clause.to.text;
    });
    if (!code) this.settle(at);
    return code;
  }

  settle(until) {
    for (;;) {
      const due = Math.min(...this.now.pending.map(({ dues }) => dues[0]));
      if (due > until) return;
      const atOnce = this.now.pending.filter(({ dues }) => dues[0] === due);
      const first = atOnce.find(({ event }) => event.from.text === this.now.state);
      this.now.pending = this.now.pending
        .map((each) =>
          (first ? each === first : atOnce.includes(each)) ? { ...each, dues: each.dues.slice(1) } : each,
        )
        .filter(({ dues }) => dues.length > 0);
      if (!first) {
        this.now.log.push(...atOnce.map(() => 'dropped'));
        continue;
      }
      const { guard, body, to } = first.event;
      const code = this.atomically(() => {
        const frame = { at: due, values: {}, payments: {}, events: [] };
        if (guard && !this.value(guard, frame)) refuse('condition');
        this.run(body, frame);
        this.carryOut(frame);
        this.now.state = to.text;
      });
      this.now.log.push(code === 'condition' ? 'dropped condition' : code ? `failed ${code}` : 'applied');
    }
  }

  /** What is pending stays in the order in which it was scheduled, each with all the times that it has left. */
  private carryOut(frame) {
    let mostFast = 0;
    const dueSoon = () =>
      this.now.pending
        .flatMap(({ party, dues }) => (party === frame.party ? dues : []))
        .filter((due) => due < frame.at + 30_000).length;
    const mostSoon = frame.party ? Math.max(256, dueSoon()) : Infinity;
    for (const statement of frame.events) {
      const label = statement.label?.text;
      const kept = this.now.pending.filter(({ event }) => !label || event.label?.text !== label);
      const isCancel = statement.kind === 'cancel';
      if (kept.length < this.now.pending.length) this.now.log.push(`${isCancel ? 'cancelled' : 'replaced'} ${label}`);
      const dues = isCancel ? [] : this.duesOf(statement, frame);
      const period = statement.series && this.value(statement.series.period, frame);
      const [party, isFast] = [frame.party, period?.months === 0 && period.ms < UNITS.h];
      this.now.pending = dues.length > 0 ? [...kept, { event: statement, dues, party, isFast }] : kept;
      mostFast = Math.max(mostFast, this.now.pending.filter((each) => each.isFast && each.party === party).length);
    }
    if (mostFast > 4 || dueSoon() > mostSoon) refuse('TOO_MANY_DEADLINES');
  }

  private duesOf({ time, series }, frame) {
    const first = this.instant(time, frame);
    if (!series) return [first.at];
    const [period, bound] = [this.value(series.period, frame), this.instant(series.bound, frame)];
    const isCounted = series.ends === 'times';
    if (period.months === 0 && period.ms < UNITS.m) refuse('INVALID_SERIES');
    if (isCounted && (bound < 0n || bound % ONE !== 0n)) refuse('INVALID_SERIES');
    const dues = [];
    for (;;) {
      if (isCounted && BigInt(dues.length) * ONE === bound) return dues;
      const { at } = later(first, period, dues.length, this.calendar.zone);
      if (!isCounted && at > bound.at) return dues;
      if (dues.push(at) > 10_000) refuse('INVALID_SERIES');
    }
  }

  private atomically(change) {
    const { state, fields, holdings, balances, pending, log } = this.now;
    const before = {
      state,
      fields: { ...fields },
      holdings: { ...holdings },
      balances: { ...balances },
      pending: [...pending],
      log: [...log],
    };
    try {
      change();
      return undefined;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.now = before;
      return error.message;
    }
  }

  private run(body, frame) {
    for (const statement of body) {
      if (statement.kind === 'event' || statement.kind === 'cancel') frame.events.push(statement);
      else if (statement.kind === 'move') this.move(statement, frame);
      else if (statement.kind === 'send') this.send(statement, frame);
      else
        this.run(
          statement.branches.find(({ condition }) => this.value(condition, frame))?.body ?? statement.otherwise,
          frame,
        );
    }
  }

  private send({ value: expression, targets }, frame) {
    const [target] = targets;
    const value = this.value(expression, frame);
    const place = target && this.placeOf(target.text, frame);
    if (place) place[target.text] = value;
    else for (const { text } of target ? targets : [{ text: 'all' }]) this.now.log.push(`${text}: ${this.show(value)}`);
  }

  private move({ amount, source, target }, frame) {
    const from = source?.text ?? this.holderIn(amount);
    const step = 10n ** BigInt(18 - this.kinds[from].decimals);
    const wanted = this.value(amount, frame);
    if (wanted < 0n) refuse('NEGATIVE_AMOUNT');
    const moved = wanted - (wanted % step);
    if (moved > this.placeOf(from, frame)[from]) refuse('INSUFFICIENT_HOLDING');
    this.placeOf(from, frame)[from] -= moved;
    if (target.text in this.kinds) this.placeOf(target.text, frame)[target.text] += moved;
    else this.credit(target.text, from, moved);
  }

  private holderIn(expression) {
    if (expression.kind === 'name') return expression.text in this.kinds ? expression.text : undefined;
    const parts = [expression.operand, expression.left, expression.right].filter(Boolean);
    return parts.map((part) => this.holderIn(part)).find(Boolean);
  }

  private credit(party, holder, amount) {
    this.now.balances[`${party} ${this.kinds[holder].symbol}`] += amount;
  }

  private placeOf(name, { values, payments }) {
    return [values, payments, this.now.fields, this.now.holdings].find((place) => name in place);
  }

  private instant(expression, frame) {
    const value = this.value(expression, frame);
    return typeof value === 'string' ? { at: Date.parse(value) } : value;
  }

  private value(expression, frame) {
    const { kind, form, text, operator } = expression;
    if (kind === 'now') return { at: frame.at };
    if (kind === 'call') return this.result(expression, frame);
    if (kind === 'name' && frame.given) return frame.given[text]();
    if (kind === 'name') return this.placeOf(text, frame)[text] ?? refuse('NO_VALUE');
    if (kind === 'literal') return { number: decimal, duration, bool: () => text === 'true', text: String }[form](text);
    if (kind === 'unary') {
      const operand = this.value(expression.operand, frame);
      return operator === '!' ? !operand : typeof operand === 'bigint' ? -operand : scaled(operand, -1n, 1n);
    }
    const left = this.value(expression.left, frame);
    if (operator === '&&') return left && this.value(expression.right, frame);
    if (operator === '||') return left || this.value(expression.right, frame);
    const right =
      typeOf(left) === 'instant' ? this.instant(expression.right, frame) : this.value(expression.right, frame);
    if (operator === '^') return this.show(left) + this.show(right);
    return '+-*/'.includes(operator) ? this.arithmetic(operator, left, right) : this.comparison(operator, left, right);
  }

  /** A formula computes an argument only where it needs it. */
  private result({ name, arguments: given }, frame) {
    const formula = this.syntax.formulas.find((each) => each.name.text === name.text);
    if (formula) {
      const entries = formula.parameters.map(({ text }, index) => [text, () => this.value(given[index], frame)]);
      return this.value(formula.value, { given: Object.fromEntries(entries) });
    }
    const isDate = ({ form, text }) => form === 'text' && /^\d{4}-/.test(text);
    return this.functions[name.text](
      ...given.map((each) => (isDate(each) ? this.instant(each, frame) : this.value(each, frame))),
    );
  }

  private comparison(operator, left, right) {
    if (typeOf(left) !== typeOf(right)) refuse('TYPE_MISMATCH');
    const [a, b] = [magnitude(left), magnitude(right)];
    return { '==': a === b, '!=': a !== b, '<': a < b, '<=': a <= b, '>': a > b, '>=': a >= b }[operator];
  }

  private arithmetic(operator, left, right) {
    const numbers = typeof left === 'bigint' && typeof right === 'bigint';
    if (operator === '/' && right === 0n) refuse('DIVISION_BY_ZERO');
    if (operator === '/') return numbers ? number((left * ONE) / right) : scaled(left, ONE, right);
    if (operator === '*') return numbers ? number((left * right) / ONE) : scaled(left, right, ONE);
    const sign = operator === '+' ? 1 : -1;
    if (numbers) return number(left + BigInt(sign) * right);
    if (typeOf(right) === 'instant') return span(0, left.at - right.at);
    const unit = { ms: this.syntax.agreement.arrow === '=>' ? UNITS.m : UNITS.s };
    const asDuration = (value) => (typeof value === 'bigint' ? scaled(unit, value, ONE) : value);
    if (typeOf(left) === 'instant') return later(left, asDuration(right), sign, this.calendar.zone);
    const [a, b] = [asDuration(left), asDuration(right)];
    return span(0, a.ms + sign * b.ms, a.days + sign * b.days);
  }
}

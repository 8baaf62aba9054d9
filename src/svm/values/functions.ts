// The one table of built-in functions. The compiler checks calls against it, and the machine and the checker apply it.
// Results, error codes and steps are consensus rules.
import { sha256 } from '../../protocol/encoding/hash.js';
import { quote } from '../../protocol/errors.js';
import { addMonths, dateOfDay, dayNumber, weekdayOf } from '../../protocol/values/dates.js';
import { type Decimal, DECIMAL_ONE, DECIMAL_PLACES, formatDecimal } from '../../protocol/values/decimal.js';
import { DAY_MS } from '../../protocol/values/duration.js';
import { dayAt, fromWallClock, movedToDay } from '../../protocol/values/zone.js';
import { trap } from '../error-codes.js';
import { listNames } from '../name-lists.js';
import { addBusinessDays, BUSINESS_DAY_RULES, businessDay, type Surroundings } from './business-days.js';
import { CONVENTIONS, yearFraction } from './day-counts.js';
import { TYPE_DESCRIPTIONS } from './declared-types.js';
import { lengthOfMonths } from './month-lengths.js';
import {
  canonicalText,
  checkedNumber,
  describeScalar,
  durationOperand,
  type DurationOperand,
  type InstantOperand,
  isDuration,
  type Scalar,
  typeOf,
} from './operand.js';
import { power } from './power.js';
import { CALENDAR_STEPS, checkedInstant, compareTimes, negateDuration } from './time-arithmetic.js';

type FunctionType = 'number' | 'instant' | 'duration' | 'text';

export interface BuiltIn {
  /** How a call is written, for messages: `round(x) or round(x, places)`. */
  usage: string;
  /** The fewest and the most operands. */
  arity: readonly [number, number];
  /** A call may stop short of the end of `takes`, and operands past its end have its last type. */
  signatures: readonly { takes: readonly FunctionType[]; gives: FunctionType }[];
  /** Where the last operand is a text that must be one of these. */
  words?: readonly string[];
  /** For each call. Work that grows with the operands is charged as it is done. */
  steps: number;
  /** The operands fit a signature and the words. */
  apply(operands: readonly Scalar[], within: Surroundings): Scalar;
}

const MOST_OPERANDS = 64;
const MOST_BUSINESS_DAYS = 10_000;
const STEPS_PER_COMPARISON = 2;
const MONTHS_OF_UNIT = { day: 0, month: 1, quarter: 3, year: 12 };

const decimal = (whole: number): Decimal => BigInt(whole) * DECIMAL_ONE;
const dayOf = ({ ms }: InstantOperand, { calendar }: Surroundings): number => dayAt(ms, calendar);

function wholeWithin(value: Decimal, bound: number, what: string): number {
  const fits = value % DECIMAL_ONE === 0n && value >= decimal(-bound) && value <= decimal(bound);
  if (fits) return Number(value / DECIMAL_ONE);
  return trap(
    'OUT_OF_DOMAIN',
    `The ${what} must be a whole number from -${bound} to ${bound}, not ${formatDecimal(value)}.`,
  );
}

/** Of two numbers, instants or durations. `31D` is at least `1M` and `1M` is not at least `31D`, so both orders work. */
function isAtLeast(a: Scalar, b: Scalar): boolean {
  if (typeof a === 'bigint' && typeof b === 'bigint') return a >= b;
  if (isDuration(a) && isDuration(b) && lengthOfMonths(a.months - b.months).leastMs + a.ms >= b.ms) return true;
  return compareTimes(a, b, (difference) => difference > 0) === true;
}

function extreme(name: string, keeps: (kept: Scalar, next: Scalar) => boolean): BuiltIn {
  return {
    usage: `${name}(a, b, ...)`,
    arity: [2, MOST_OPERANDS],
    signatures: (['number', 'instant', 'duration'] as const).map((type) => ({ takes: [type, type], gives: type })),
    steps: 2,
    apply(operands, { meter }) {
      meter.charge(operands.length * STEPS_PER_COMPARISON);
      return operands.reduce((kept, next) => (keeps(kept, next) ? kept : next));
    },
  };
}

/** `growsAway` says whether a value with that rest goes to the next multiple of `unit` away from zero. */
function rounding(name: string, growsAway: (rest: Decimal, unit: Decimal) => boolean): BuiltIn {
  return {
    usage: `${name}(x) or ${name}(x, places)`,
    arity: [1, 2],
    signatures: [{ takes: ['number', 'number'], gives: 'number' }],
    steps: 10,
    apply([value, places = 0n]: [Decimal, Decimal?] & Scalar[]) {
      const unit = 10n ** BigInt(DECIMAL_PLACES - wholeWithin(places, DECIMAL_PLACES, `places of ${name}`));
      const rest = value % unit;
      return checkedNumber(value - rest + (growsAway(rest, unit) ? (rest < 0n ? -unit : unit) : 0n));
    },
  };
}

function partOfDate(name: string, part: (day: number) => number): BuiltIn {
  return {
    usage: `${name}(date)`,
    arity: [1, 1],
    signatures: [{ takes: ['instant'], gives: 'number' }],
    steps: CALENDAR_STEPS,
    apply: ([date]: [InstantOperand], within) => decimal(part(dayOf(date, within))),
  };
}

/** The end is the last millisecond, so that it lies within the day, month, quarter or year. */
function boundary(name: 'start_of' | 'end_of'): BuiltIn {
  return {
    usage: `${name}(date, unit)`,
    arity: [2, 2],
    signatures: [{ takes: ['instant', 'text'], gives: 'instant' }],
    words: Object.keys(MONTHS_OF_UNIT),
    steps: 2 * CALENDAR_STEPS,
    apply([date, unit]: [InstantOperand, keyof typeof MONTHS_OF_UNIT], within) {
      const [today, months] = [dayOf(date, within), MONTHS_OF_UNIT[unit]];
      const { year, month } = dateOfDay(today);
      const first = months === 0 ? today : dayNumber({ year, month: month - ((month - 1) % months), day: 1 });
      if (name === 'start_of') return checkedInstant(fromWallClock(first * DAY_MS, within.calendar));
      const next = months === 0 ? first + 1 : addMonths(first, months);
      return checkedInstant(fromWallClock(next * DAY_MS, within.calendar) - 1);
    },
  };
}

export const BUILT_INS = {
  min: extreme('min', (kept, next) => isAtLeast(next, kept)),
  max: extreme('max', isAtLeast),
  abs: {
    usage: 'abs(x)',
    arity: [1, 1],
    signatures: (['number', 'duration'] as const).map((type) => ({ takes: [type], gives: type })),
    steps: 4,
    apply([value]: [Decimal | DurationOperand]) {
      if (typeof value === 'bigint') return value < 0n ? -value : value;
      return isAtLeast(value, durationOperand({ months: 0, ms: 0 })) ? value : negateDuration(value);
    },
  },
  round: rounding('round', (rest, unit) => 2n * rest >= unit || -2n * rest >= unit),
  floor: rounding('floor', (rest) => rest < 0n),
  ceil: rounding('ceil', (rest) => rest > 0n),
  pow: {
    usage: 'pow(x, y)',
    arity: [2, 2],
    signatures: [{ takes: ['number', 'number'], gives: 'number' }],
    steps: 1_000,
    apply: ([base, exponent]: [Decimal, Decimal]) => power(base, exponent),
  },
  days: {
    usage: 'days(from, to)',
    arity: [2, 2],
    signatures: [{ takes: ['instant', 'instant'], gives: 'number' }],
    steps: CALENDAR_STEPS,
    apply: ([from, to]: [InstantOperand, InstantOperand], within) => decimal(dayOf(to, within) - dayOf(from, within)),
  },
  year_fraction: {
    usage: 'year_fraction(from, to, convention)',
    arity: [3, 3],
    signatures: [{ takes: ['instant', 'instant', 'text'], gives: 'number' }],
    words: CONVENTIONS,
    steps: 2 * CALENDAR_STEPS,
    apply: ([from, to, convention]: [InstantOperand, InstantOperand, (typeof CONVENTIONS)[number]], within) =>
      yearFraction(dayOf(from, within), dayOf(to, within), convention),
  },
  year: partOfDate('year', (day) => dateOfDay(day).year),
  month: partOfDate('month', (day) => dateOfDay(day).month),
  day: partOfDate('day', (day) => dateOfDay(day).day),
  weekday: partOfDate('weekday', weekdayOf),
  start_of: boundary('start_of'),
  end_of: boundary('end_of'),
  business_day: {
    usage: 'business_day(date, rule)',
    arity: [2, 2],
    signatures: [{ takes: ['instant', 'text'], gives: 'instant' }],
    words: BUSINESS_DAY_RULES,
    steps: 2 * CALENDAR_STEPS,
    apply: ([date, rule]: [InstantOperand, (typeof BUSINESS_DAY_RULES)[number]], within) =>
      checkedInstant(movedToDay(date.ms, businessDay(dayOf(date, within), rule, within), within.calendar)),
  },
  add_business_days: {
    usage: 'add_business_days(date, count)',
    arity: [2, 2],
    signatures: [{ takes: ['instant', 'number'], gives: 'instant' }],
    steps: 2 * CALENDAR_STEPS,
    apply([date, count]: [InstantOperand, Decimal], within) {
      const days = wholeWithin(count, MOST_BUSINESS_DAYS, 'count of business days');
      return checkedInstant(movedToDay(date.ms, addBusinessDays(dayOf(date, within), days, within), within.calendar));
    },
  },
  sha256: {
    usage: 'sha256(text)',
    arity: [1, 1],
    signatures: [{ takes: ['text'], gives: 'text' }],
    steps: 40,
    apply([text]: [string], { meter }) {
      meter.chargeReading(text);
      return sha256(text);
    },
  },
} as const satisfies Record<string, BuiltIn>;

export type FunctionName = keyof typeof BUILT_INS;

export function isBuiltIn(name: string): name is FunctionName {
  return Object.hasOwn(BUILT_INS, name);
}

function checkOperands(name: FunctionName, operands: readonly Scalar[]): void {
  const { usage, arity, signatures, words }: BuiltIn = BUILT_INS[name];
  const fits = ({ takes }: BuiltIn['signatures'][number]): boolean =>
    operands.every((operand, index) => typeOf(operand) === (takes[index] ?? takes.at(-1)));
  if (operands.length < arity[0] || operands.length > arity[1] || !signatures.some(fits)) {
    const needs = signatures.map(({ takes }) => takes.map((type) => TYPE_DESCRIPTIONS[type]).join(' and '));
    const given = listNames(operands.map(describeScalar));
    trap('TYPE_MISMATCH', `The function ${usage} takes ${needs.join(', or ')}, and was given ${given}.`);
  }
  const word = words && canonicalText(operands.at(-1) ?? '');
  if (word !== undefined && !words?.includes(word)) {
    trap('OUT_OF_DOMAIN', `The function ${name} knows ${words?.map(quote).join(', ')}, and not ${quote(word)}.`);
  }
}

/** Checks the operands, charges the meter and gives the result, or throws a StipulaError. A `Workspace` can be `within`. */
export function applyFunction(name: FunctionName, operands: readonly Scalar[], within: Surroundings): Scalar {
  const builtIn: BuiltIn = BUILT_INS[name];
  within.meter.charge(builtIn.steps);
  checkOperands(name, operands);
  return builtIn.apply(operands, within);
}

// The values that a story would like its unknowns to have: ones that a person might have chosen.
import type { DataType, Field } from '../../language/check/contract.js';
import { parseDecimal } from '../../protocol/values/decimal.js';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../protocol/values/duration.js';
import { addDuration, formatInstant, parseInstant } from '../../protocol/values/time.js';
import { DEFAULT_START } from '../../scenario/world.js';
import { fromValue } from '../../svm/values/operand.js';
import { Linear, type Unknown } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import { clockOf } from '../search/configuration.js';
import type { Layout } from '../search/layout.js';
import { quantityOf } from '../search/quantity.js';
import type { Call, Step } from '../search/steps.js';
import { countsIn } from '../search/uses.js';
import { type Choice, valueOf, type Values } from './solve.js';
import { definitionsIn, type Trace } from './trace.js';

export interface Input {
  name: string;
  kind: DataType | 'payment';
  size: Linear;
}

const numbers = (list: string): Rational[] => list.split(' ').map((each) => Rational.ofDecimal(parseDecimal(each)));
const TIME_GRAINS = [DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, 1].map((ms) => Rational.of(ms));
const PAYMENT_GRAINS = numbers('10 1 0.1 0.01');
const NUMBER_GRAINS = [...PAYMENT_GRAINS, ...numbers('0.0001 0.000000001 0.000000000000000001')];
const EVEN_AMOUNTS = numbers('100 120 10 1 0.5');
const UNEVEN_AMOUNTS = numbers('100.01 10.01 0.01');
const AMOUNTS_AND_FACTORS = numbers('100 2 0.5 1');
const COUNTS = numbers('3 12');
const DURATIONS = [7 * DAY_MS, DAY_MS, HOUR_MS].map((ms) => Rational.of(ms));

export function callsIn({ steps }: Trace): (Step & Call)[] {
  return steps.filter((step) => step.kind === 'call');
}

export function inputsOf({ inputs }: Call): Input[] {
  return [...inputs].map(([input, { size }]) => ({
    name: input.name,
    kind: 'type' in input ? input.type : 'payment',
    size,
  }));
}

/**
 * Each time is as early as it can be, so that a story waits only where it must. Times come after amounts, unless an
 * amount may follow from one. Texts come last and backwards, because a hash is given before the secret that it hides.
 */
export function choicesOf(trace: Trace, isUneven: boolean, layout: Layout): Choice[] {
  const start = trace.start.time;
  const isLinear = definitionsIn(trace).length === 0;
  const amounts = isUneven ? UNEVEN_AMOUNTS : EVEN_AMOUNTS;
  let texts = 0;
  const choose = (unknown: Unknown, kind: Input['kind'], first: Rational[] = []): Choice => {
    if (kind === 'payment') return choice(unknown, amounts, PAYMENT_GRAINS);
    if (kind === 'number')
      return choice(unknown, [...first, ...(isLinear || isUneven ? amounts : AMOUNTS_AND_FACTORS)], NUMBER_GRAINS);
    if (kind === 'duration' || kind === 'span') return choice(unknown, [...first, ...DURATIONS], TIME_GRAINS);
    if (kind !== 'instant')
      return choice(unknown, [...first, Rational.of(kind === 'bool' ? 1 : -++texts)], NUMBER_GRAINS);
    const inAMonth = (values: Values): Rational => valueOf(start.plus(Linear.of(30 * DAY_MS)), values) ?? Rational.ZERO;
    return { unknown, grains: TIME_GRAINS, preferred: (values) => [...first, inAMonth(values)] };
  };
  const counts = new Set([...countsIn(layout.contract)].map(({ name }) => name));
  const chooseInput = ({ name, kind, size }: Input, first?: Rational[]): Choice & Pick<Input, 'kind'> => ({
    kind,
    ...(kind === 'number' && counts.has(name)
      ? choice(unknownOf(size), [...(first ?? []), ...COUNTS], [Rational.ONE])
      : choose(unknownOf(size), kind, first)),
  });
  const chooseTime = (time: Linear): Choice & Pick<Input, 'kind'> => ({
    kind: 'instant',
    ...choice(unknownOf(time), [], TIME_GRAINS),
  });
  const agreed = [...layout.agreed].map(([unknown, field]) =>
    chooseInput({ name: field.name, kind: field.type, size: Linear.unknown(unknown) }, defaultOf(field, layout)),
  );
  const calls = callsIn(trace).map((call) => ({
    time: chooseTime(call.time),
    inputs: inputsOf(call).map((each) => chooseInput(each)),
  }));
  const ofCalls = isLinear
    ? [...calls.flatMap(({ inputs }) => inputs), ...calls.map(({ time }) => time)]
    : calls.flatMap(({ time, inputs }) => [time, ...inputs]);
  const all = [...agreed, ...ofCalls, chooseTime(clockOf(trace.end))];
  return [
    choice(unknownOf(start), startingDays(layout.earliestMs), TIME_GRAINS),
    ...all.filter(({ kind }) => kind !== 'text'),
    ...all.filter(({ kind }) => kind === 'text').reverse(),
  ];
}

function choice(unknown: Unknown, preferred: Rational[], grains: Rational[]): Choice {
  return { unknown, grains, preferred: () => preferred };
}

/** The day on which scenarios start or the first midnight, and then the starts of a short month and of a long one. */
function startingDays(earliestMs: number): Rational[] {
  const firstMs = Math.max(parseInstant(DEFAULT_START), earliestMs);
  const thisYear = parseInstant(`${formatInstant(firstMs).slice(0, 4)}-01-01`);
  const months = [13, 18].map((count) => addDuration(thisYear, { months: count, ms: 0 }));
  return [Math.ceil(firstMs / DAY_MS) * DAY_MS, ...months].map((ms) => Rational.of(ms));
}

function defaultOf({ initial, type }: Field, layout: Layout): Rational[] {
  if (!initial) return [];
  const { size, months } = quantityOf(fromValue(initial), layout);
  const isBare = initial.type === 'number' && type !== 'number';
  return months.isZero ? [isBare ? size.constant.times(layout.unitMs) : size.constant] : [];
}

function unknownOf({ terms }: Linear): Unknown {
  return terms[0]?.unknown ?? 0;
}

// Writes a trace as the steps of a scenario, with agreed values, arguments, payments and waits.
import type { Party } from '../../language/check/contract.js';
import { formatDecimal, parseDecimal } from '../../protocol/values/decimal.js';
import { formatDuration } from '../../protocol/values/duration.js';
import { formatInstant } from '../../protocol/values/time.js';
import { Linear } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import { DEFAULT_FUNDS, DEFAULT_SYMBOL } from '../../scenario/world.js';
import { clockOf } from '../search/configuration.js';
import type { Layout } from '../search/layout.js';
import type { Call } from '../search/steps.js';
import type { Work } from '../work.js';
import { callsIn, choicesOf, type Input, inputsOf } from './choices.js';
import { solve, valueOf, type Values } from './solve.js';
import { definitionsIn, type Trace } from './trace.js';

export interface Casting {
  callerOf: (call: Call) => Party;
  /** Prefer amounts that leave a remainder when they are divided. */
  isUneven: boolean;
}

/** Undefined where no values were found for the trace. */
export function scriptOf(trace: Trace, casting: Casting, layout: Layout, work: Work): string[] | undefined {
  const definitions = definitionsIn(trace);
  const values = solve(choicesOf(trace, casting.isUneven, layout), trace.region, definitions, work);
  if (!values) return undefined;
  const writer = new ValueWriter(values, layout);
  const agreed = [...layout.agreed].map(([unknown, { name, type }]) => ({
    name,
    kind: type,
    size: Linear.unknown(unknown),
  }));
  let nowMs = writer.ms(trace.start.time);
  const lines = [
    `start at ${formatInstant(nowMs)}`,
    ...funding(trace, values, layout),
    `agree${writer.list('on', agreed)}`,
  ];
  const waitUntil = (time: Linear): void => {
    const ms = writer.ms(time) - nowMs;
    if (ms > 0) lines.push(`wait ${formatDuration({ months: 0, ms })}`);
    nowMs += Math.max(ms, 0);
  };
  for (const call of callsIn(trace)) {
    waitUntil(call.time);
    lines.push(`${casting.callerOf(call).name} calls ${call.clause.name}${writer.list('with', inputsOf(call))}`);
  }
  waitUntil(clockOf(trace.end));
  return lines;
}

function funding(trace: Trace, values: Values, { contract }: Layout): string[] {
  const payments = callsIn(trace)
    .flatMap(inputsOf)
    .filter(({ kind }) => kind === 'payment');
  const total = payments.reduce((sum, { size }) => sum.plus(valueOf(size, values) ?? Rational.ZERO), Rational.ZERO);
  if (total.toDecimal() <= parseDecimal(DEFAULT_FUNDS)) return [];
  const symbols = new Set(contract.groups.map(({ symbol }) => symbol ?? DEFAULT_SYMBOL));
  return [...symbols].map((symbol) => `everyone has ${formatDecimal(total.toDecimal())} ${symbol}`);
}

class ValueWriter {
  /** For the codes of values whose type is open. */
  private readonly invented = new Map<string, number>();

  constructor(
    private readonly values: Values,
    private readonly layout: Layout,
  ) {}

  ms(form: Linear): number {
    return valueOf(form, this.values)?.toSafeInteger() ?? 0;
  }

  /** ` with a = 1, b = 2`, or nothing. */
  list(word: string, inputs: Input[]): string {
    const assignments = inputs.map((input) => `${input.name} = ${this.write(input)}`);
    return inputs.length > 0 ? ` ${word} ${assignments.join(', ')}` : '';
  }

  private write({ kind, size }: Input): string {
    const value = valueOf(size, this.values) ?? Rational.ZERO;
    if (kind === 'number' || kind === 'payment') return formatDecimal(value.toDecimal());
    if (kind === 'bool') return String(value.sign > 0);
    if (kind === 'instant') return formatInstant(this.ms(size));
    if (kind === 'duration' || kind === 'span') return formatDuration({ months: 0, ms: this.ms(size) });
    if (kind === 'open') return String(this.numberFor(value));
    return JSON.stringify(this.layout.wordsFor(value));
  }

  private numberFor(code: Rational): number {
    const number = this.invented.get(code.toString()) ?? this.invented.size + 1;
    this.invented.set(code.toString(), number);
    return number;
  }
}

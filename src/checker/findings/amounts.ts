// Amounts that are not rounded where they should be. Numbers have 18 places and an asset has few, so a third comes out a
// hair too small and is then paid a cent short, and an amount with too many places cannot be paid at all.
import type { Expression, Statement, Variable } from '../../language/check/contract.js';
import { printExpression } from '../../language/check/print.js';
import { subexpressions } from '../../language/check/walk.js';
import { parseDecimal } from '../../protocol/values/decimal.js';
import { parseDuration } from '../../protocol/values/duration.js';
import type { FunctionName } from '../../svm/values/functions.js';
import { Rational } from '../linear/rational.js';
import type { Layout } from '../search/layout.js';
import { expressionsIn, variablesIn } from '../search/uses.js';
import { withinBounds, Work, WORK_BOUNDS } from '../work.js';
import { type Warning, warning } from './wording.js';

/** What may be true of a number. Agreed values and arguments are taken to be whole or payable, as the parties see fit. */
const RUNS = 1; // It rests on a payment, a holding or the time, so nobody knows it when agreeing.
const FRACTION = 2; // It was multiplied by a fraction.
const FINE = 4; // It has more places than an asset.
const CUT = 8; // It was cut at the 18th place.
const SHORT = 16; // What was cut was then multiplied or added up, so a round result is missed.
type Traits = number;
type Known = Map<Variable, Traits>;

/** Dividing by so much and multiplying again is how a contract without `round` rounds. */
const LEAST_ROUNDING_DIVISOR = Rational.of(10n ** 10n);

export function inexactAmounts(layout: Layout): Warning[] {
  const exactness = new Exactness(layout, new Work(WORK_BOUNDS.conditions));
  withinBounds(() => exactness.follow());
  const rounded = (amount: Expression): string =>
    `Round it to the asset's decimals, as in round(${printExpression(amount)}, 2).`;
  const cut =
    'This payment can fall a cent short. It rests on a quotient that is cut at the 18th place, so 30 can come out as 29.999..., and a payment is rounded down.';
  const unpayable = (amount: Expression): string =>
    `The payment must be exactly ${printExpression(amount)}, which can have more decimals than the asset. Nobody can then make this call.`;
  return [
    ...[...exactness.short].map((amount) => warning('CUT_PAYMENT', amount.span, cut, rounded(amount))),
    ...[...exactness.unpayable].map((amount) =>
      warning('UNPAYABLE_AMOUNT', amount.span, unpayable(amount), rounded(amount)),
    ),
  ];
}

/** The amounts to which a guard ties a payment. */
function exactPaymentsIn(guard: Expression): Expression[] {
  if (guard.kind === 'formula') return exactPaymentsIn(guard.value);
  if (guard.kind !== 'binary') return [];
  const { operator, left, right } = guard;
  if (operator === '&&' || operator === '||') return [left, right].flatMap(exactPaymentsIn);
  const isPayment = (side: Expression): boolean => side.kind === 'read' && side.of.kind === 'asset-parameter';
  return operator !== '==' ? [] : isPayment(left) ? [right] : isPayment(right) ? [left] : [];
}

/** Follows the traits of the fields from state to state, until no state gains any. */
class Exactness {
  readonly short = new Set<Expression>();
  readonly unpayable = new Set<Expression>();

  constructor(
    private readonly layout: Layout,
    private readonly work: Work,
  ) {}

  follow(): void {
    const { contract, flow } = this.layout;
    const inState = new Map<string, Known>([[contract.agreement.to, new Map()]]);
    const queue = new Set(inState.keys());
    for (const state of queue) {
      queue.delete(state);
      for (const clause of flow.clausesIn(state)) {
        this.work.charge(expressionsIn(clause).flatMap((each) => subexpressions(each)).length);
        const known = this.copy(inState.get(state) ?? new Map());
        for (const amount of clause.kind === 'function' && clause.guard ? exactPaymentsIn(clause.guard) : [])
          if (traitsOf(amount, known) & (FINE | CUT)) this.unpayable.add(amount);
        this.run(clause.body, known);
        const next = inState.get(clause.to);
        if (!next) inState.set(clause.to, known);
        if (!next || gains(next, known)) queue.add(clause.to);
      }
    }
  }

  private run(body: readonly Statement[], known: Known): void {
    for (const each of body) {
      this.work.charge(4);
      if (each.kind === 'set') known.set(each.target, traitsOf(each.value, known, each.target));
      if (each.kind === 'move' && each.amount && traitsOf(each.amount, known) & SHORT) this.short.add(each.amount);
      if (each.kind !== 'if') continue;
      const arms = each.branches.map((arm) => ({ ...arm, known: this.copy(known) }));
      this.run(each.otherwise, known);
      for (const arm of arms) {
        this.run(arm.body, arm.known);
        gains(known, arm.known);
      }
    }
  }

  private copy(known: Known): Known {
    this.work.charge(1 + known.size);
    return new Map(known);
  }
}

/** Adds the traits of `added`, and tells whether any was new. */
function gains(known: Known, added: Known): boolean {
  const gained = [...added].filter(([variable, traits]) => traits & ~(known.get(variable) ?? 0));
  for (const [variable, traits] of gained) known.set(variable, traits | (known.get(variable) ?? 0));
  return gained.length > 0;
}

/** `target` is where the value is stored. */
function traitsOf(expression: Expression, known: Known, target?: Variable): Traits {
  const of = (part: Expression): Traits => traitsOf(part, known, target);
  if (expression.kind === 'now') return RUNS;
  if (expression.kind === 'read') return 'type' in expression.of ? (known.get(expression.of) ?? 0) : RUNS;
  if (expression.kind === 'unary') return of(expression.operand);
  if (expression.kind === 'formula') return of(expression.value);
  if (expression.kind === 'call') return traitsOfCall(expression.name, expression.arguments, of);
  if (expression.kind !== 'binary') return sizeOf(expression)?.isWhole === false ? FRACTION : 0;
  const { operator, left, right } = expression;
  const [a, b] = [of(left), of(right)];
  if (isRounding(expression)) return a & RUNS;
  if (operator === '+' || operator === '-') return a | b | (a & b & CUT ? SHORT : 0);
  if (operator === '/') return a | b | quotientTraits(left, right, a);
  if (operator !== '*') return 0;
  const isScaled = (a & RUNS && b & FRACTION) || (b & RUNS && a & FRACTION);
  const compounds = (side: Expression, factor: Expression): boolean =>
    target !== undefined && !sizeOf(factor)?.isWhole && variablesIn(side).includes(target);
  const isFine = isScaled || compounds(left, right) || compounds(right, left);
  return a | b | (isFine ? FINE : 0) | ((a | b) & CUT ? SHORT : 0);
}

function traitsOfCall(name: FunctionName, operands: Expression[], of: (part: Expression) => Traits): Traits {
  const all = operands.reduce((traits, each) => traits | of(each), 0);
  if (name === 'min' || name === 'max' || name === 'abs') return all;
  if (name === 'round' || name === 'floor' || name === 'ceil') return all & RUNS;
  if (name === 'pow') return operands[0] && sizeOf(operands[0])?.isWhole ? all : all | CUT;
  return name === 'year_fraction' ? CUT : 0;
}

function quotientTraits(left: Expression, right: Expression, dividend: Traits): Traits {
  const [top, bottom] = [sizeOf(left), sizeOf(right)];
  if (!bottom?.sign) return CUT;
  const ratio = (top ?? Rational.ONE).over(bottom);
  if (Rational.ofDecimal(ratio.toDecimal()).compare(ratio) !== 0) return CUT;
  return ratio.isWhole ? 0 : FRACTION | (dividend & RUNS ? FINE : 0);
}

function isRounding({ operator, left, right }: Extract<Expression, { kind: 'binary' }>): boolean {
  const factor = operator === '*' ? sizeOf(right) : undefined;
  const divisor = left.kind === 'binary' && left.operator === '/' ? sizeOf(left.right) : undefined;
  return factor !== undefined && divisor?.compare(factor) === 0 && factor.compare(LEAST_ROUNDING_DIVISOR) >= 0;
}

/** Of a literal number or duration. */
function sizeOf(expression: Expression): Rational | undefined {
  if (expression.kind !== 'literal') return undefined;
  const { type, value } = expression.value;
  if (type === 'number') return Rational.ofDecimal(parseDecimal(value));
  const duration = type === 'duration' ? parseDuration(value) : undefined;
  return duration && Rational.of(duration.months || duration.ms);
}

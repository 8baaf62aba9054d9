// Runs one clause on one branch.
import type {
  Asset,
  AssetParameter,
  EventClause,
  Expression,
  Field,
  Holder,
  Move,
  Statement,
  Variable,
} from '../../language/check/contract.js';
import type { Span } from '../../language/diagnostic.js';
import { fromValue } from '../../svm/values/operand.js';
import { above, positive } from '../linear/constraint.js';
import { allows } from '../linear/elimination.js';
import { Linear } from '../linear/linear.js';
import type { Branch } from './branch.js';
import { Calculator, type Surroundings } from './calculator.js';
import { FIELD_CELLS, type Layout } from './layout.js';
import type { Observations } from './observations.js';
import { type Quantity, quantity, quantityOf, truth } from './quantity.js';

const FAILED = new Error('The clause fails.');
const WORK_PER_STATEMENT = 4;

export interface Setting {
  layout: Layout;
  /** A strict search follows rounding, agreed months and mixed types. Only it may be trusted with a "never". */
  isStrict: boolean;
  seen: Observations;
}

/** Whose value went where in one step. A holder stands for what it held when the step began. */
export interface Flow {
  /** For each holder that changed, where what it now holds came from. */
  origins: Map<Holder, ReadonlySet<Holder>>;
  paidOut: Set<Holder>;
}

export class ClauseRun implements Surroundings {
  readonly calculator: Calculator;
  readonly cells: Linear[];
  /** Parameters, and asset parameters as their amounts. */
  readonly locals = new Map<Variable | Holder, Quantity>();
  readonly scheduled = new Set<EventClause>();
  readonly flow: Flow = { origins: new Map(), paidOut: new Set() };
  private cause = '';

  constructor(
    private readonly setting: Setting,
    private readonly branch: Branch,
    cells: readonly Linear[],
    private readonly now: Linear,
  ) {
    branch.work.charge(cells.length >> 5);
    this.cells = [...cells];
    this.calculator = new Calculator(setting.layout, branch, this);
  }

  fail(cause: string): never {
    this.cause = cause;
    throw FAILED;
  }

  isStrictHere(): boolean {
    this.setting.seen.strictnessMatters = true;
    return this.setting.isStrict;
  }

  /** Why the task fails, if it does. */
  failureOf(task: () => void): string | undefined {
    try {
      task();
      return undefined;
    } catch (error) {
      if (error !== FAILED) throw error;
      return this.cause;
    }
  }

  holds(condition: Expression): boolean {
    return this.calculator.isTrue(this.evaluate(condition));
  }

  evaluate(expression: Expression): Quantity {
    this.branch.work.charge(2);
    if (expression.kind === 'literal') return quantityOf(fromValue(expression.value), this.setting.layout);
    if (expression.kind === 'now') return quantity('instant', this.now);
    if (expression.kind === 'read') return this.read(expression.of, expression.span);
    if (expression.kind === 'unary') {
      const { operator, operand } = expression;
      return operator === '!' ? truth(!this.holds(operand)) : this.calculator.negate(this.evaluate(operand));
    }
    if (expression.kind === 'formula') return this.evaluate(expression.value);
    if (expression.kind === 'call') throw new Error('A contract that calls a function is not analysed');
    const { operator, left, right } = expression;
    if (operator === '&&') return truth(this.holds(left) && this.holds(right));
    if (operator === '||') return truth(this.holds(left) || this.holds(right));
    return this.calculator.apply(operator, this.evaluate(left), this.evaluate(right));
  }

  execute(body: readonly Statement[]): void {
    for (const statement of body) {
      this.branch.work.charge(WORK_PER_STATEMENT);
      if (statement.kind === 'set') this.write(statement.target, this.evaluate(statement.value));
      else if (statement.kind === 'message') this.evaluate(statement.value);
      else if (statement.kind === 'move') this.move(statement);
      else if (statement.kind === 'schedule') this.scheduled.add(statement.event);
      else if (statement.kind === 'if')
        this.execute(
          (statement.branches.find((each) => this.holds(each.condition)) ?? { body: statement.otherwise }).body,
        );
    }
  }

  write(target: Variable, value: Quantity): void {
    const { layout } = this.setting;
    const isFollowed = target.kind === 'parameter' || layout.decisive.has(target);
    const stored = isFollowed ? this.calculator.conform(value, target.type) : quantity(target.type, Linear.ZERO);
    if (target.kind === 'parameter') return void this.locals.set(target, stored);
    const first = layout.cellOf(target);
    this.cells[first + FIELD_CELLS.size] = stored.size;
    this.cells[first + FIELD_CELLS.months] = stored.months;
    this.cells[first + FIELD_CELLS.isSet] = Linear.ONE;
  }

  /** What is left in an asset parameter when its function ends goes to the caller. */
  giveBack(parameter: AssetParameter): void {
    for (const origin of this.originsOf(parameter)) this.flow.paidOut.add(origin);
  }

  private read(source: Variable | Holder, span: Span): Quantity {
    if (source.kind === 'asset') return quantity('number', this.cell(source));
    if (source.kind !== 'field') return this.locals.get(source) ?? this.branch.abandon();
    const isSet = this.branch.holds(positive(this.cell(source, FIELD_CELLS.isSet)));
    if (!isSet) {
      this.setting.seen.readUnset(source, span);
      this.fail(`${source.name} has no value yet`);
    }
    if (!this.setting.layout.decisive.has(source)) return quantity(source.type, this.branch.fresh());
    return quantity(source.type, this.cell(source, FIELD_CELLS.size), this.cell(source, FIELD_CELLS.months));
  }

  private cell(owner: Field | Asset, part = 0): Linear {
    return this.cells[this.setting.layout.cellOf(owner) + part] ?? Linear.ZERO;
  }

  private move(move: Move): void {
    const { from, to, span } = move;
    const { seen } = this.setting;
    const held = this.read(from, span).size;
    if (!seen.moves.get(move))
      seen.moves.set(move, allows(this.branch.constraints, [positive(held)], this.branch.work));
    const amount = move.amount ? this.amountToTake(move.amount, from, held) : held;
    if (amount.isZero || from === to) return;
    const moved = this.originsOf(from);
    this.hold(from, held.minus(amount), move.amount ? moved : new Set());
    if (to.kind === 'party') return moved.forEach((origin) => this.flow.paidOut.add(origin));
    this.branch.work.charge(moved.size + this.originsOf(to).size + amount.terms.length);
    this.hold(to, this.read(to, span).size.plus(amount), new Set([...this.originsOf(to), ...moved]));
  }

  private amountToTake(expression: Expression, from: Holder, held: Linear): Linear {
    const asked = this.calculator.conform(this.evaluate(expression), 'number').size;
    if (this.branch.holds(above(Linear.ZERO, asked))) this.fail(`it moves a negative amount out of ${from.name}`);
    const group = this.setting.layout.groupOf(from);
    const amount = this.calculator.roundedDown(asked, held, `group ${group}`);
    if (this.branch.holds(above(amount, held))) this.fail(`it moves more out of ${from.name} than that holds`);
    return amount;
  }

  private originsOf(holder: Holder): ReadonlySet<Holder> {
    return this.flow.origins.get(holder) ?? new Set([holder]);
  }

  private hold(holder: Holder, amount: Linear, origins: ReadonlySet<Holder>): void {
    this.flow.origins.set(holder, origins);
    if (holder.kind === 'asset') this.cells[this.setting.layout.cellOf(holder)] = amount;
    else this.locals.set(holder, quantity('number', amount));
  }
}

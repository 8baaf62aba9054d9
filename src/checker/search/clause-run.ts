// Runs one clause on one branch.
import type {
  Asset,
  AssetParameter,
  Expression,
  Field,
  Holder,
  Move,
  Statement,
  Variable,
} from '../../language/check/contract.js';
import type { Span } from '../../language/diagnostic.js';
import { fromValue } from '../../svm/values/operand.js';
import { above, atLeast, type Constraint, positive } from '../linear/constraint.js';
import { allows } from '../linear/elimination.js';
import { Linear } from '../linear/linear.js';
import { type Branch, everyBranch } from './branch.js';
import { callBuiltIn, type Caller } from './built-ins.js';
import { Calculator } from './calculator.js';
import { FIELD_CELLS, isFixedForm, type Layout } from './layout.js';
import { mergedCells } from './merge.js';
import { Observations } from './observations.js';
import { type Quantity, quantity, quantityOf, truth } from './quantity.js';
import { includes, type View } from './view.js';

const FAILED = new Error('The clause fails.');
const WORK_PER_STATEMENT = 4;

type Deferred = Extract<Statement, { kind: 'schedule' | 'cancel' }>;
type Choice = Extract<Statement, { kind: 'if' }>;

export interface Setting {
  layout: Layout;
  view: View;
  seen: Observations;
  /** Once a step has split this often, the ways through `min`, `max` or an `if` that only sets fields are taken as one. */
  mostForks?: number;
  /** Every month is of the mean length. That leaves runs out, but the months of a series then need no unknowns. */
  hasEvenMonths?: boolean;
}

/** Whose value went where in one step. A holder stands for what it held when the step began. */
export interface Flow {
  /** For each holder that changed, where what it now holds came from. */
  origins: Map<Holder, ReadonlySet<Holder>>;
  paidOut: Set<Holder>;
}

export class ClauseRun implements Caller {
  readonly layout: Layout;
  readonly calculator: Calculator;
  readonly cells: Linear[];
  /** Parameters, and asset parameters as their amounts. */
  readonly locals = new Map<Variable | Holder, Quantity>();
  /** They take effect when the clause ends, in this order. */
  readonly deferred: Deferred[] = [];
  readonly flow: Flow = { origins: new Map(), paidOut: new Set() };
  isMerged = false;
  private cause = '';

  constructor(
    private readonly setting: Setting,
    readonly branch: Branch,
    cells: readonly Linear[],
    readonly now: Linear,
  ) {
    branch.work.charge(cells.length >> 5);
    this.layout = setting.layout;
    this.cells = [...cells];
    this.calculator = new Calculator(setting.layout, branch, this);
  }

  fail(cause: string): never {
    this.cause = cause;
    throw FAILED;
  }

  follows(view: View): boolean {
    this.setting.seen.strictnessMatters = true;
    return includes(this.setting.view, view);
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

  takesMonthsForEven(): boolean {
    return this.setting.hasEvenMonths === true && !this.follows('strict');
  }

  /** Whether to take the ways through the next choice as one. */
  merges(): boolean {
    const { mostForks } = this.setting;
    const isCrowded = mostForks !== undefined && this.branch.forks >= mostForks;
    this.isMerged ||= isCrowded;
    return isCrowded;
  }

  /** Whether it holds. The ideal view takes that for granted wherever it can. */
  usually(claim: Constraint): boolean {
    const { branch, setting } = this;
    if (branch.knows(claim)) return true;
    if (this.follows('unusual') || !allows(branch.constraints, [claim], branch.work)) return branch.holds(claim);
    if (isFixedForm(claim.form)) setting.seen.assumptions.set(claim.form.key, claim);
    branch.note(claim);
    return true;
  }

  /** What a number would be if it were computed now, where that has one answer. It leaves this run as it is. */
  foreseen(expression: Expression): Linear | undefined {
    const sizes = this.aside(new Observations(), (run) => {
      let size: Linear | undefined;
      run.failureOf(() => void (size = run.evaluate(expression).size));
      return size ?? [];
    }).flat();
    return sizes.length === 1 ? sizes[0] : undefined;
  }

  holds(condition: Expression): boolean {
    return this.calculator.isTrue(this.evaluate(condition));
  }

  evaluate(expression: Expression): Quantity {
    this.branch.work.charge(2);
    if (expression.kind === 'literal') return quantityOf(fromValue(expression.value), this.layout);
    if (expression.kind === 'now') return quantity('instant', this.now);
    if (expression.kind === 'read') return this.read(expression.of, expression.span);
    if (expression.kind === 'unary') {
      const { operator, operand } = expression;
      return operator === '!' ? truth(!this.holds(operand)) : this.calculator.negate(this.evaluate(operand));
    }
    if (expression.kind === 'formula') return this.evaluate(expression.value);
    if (expression.kind === 'call')
      return callBuiltIn(
        expression.name,
        expression.arguments.map((each) => this.evaluate(each)),
        this,
      );
    const { operator, left, right } = expression;
    if (operator === '&&') return truth(this.holds(left) && this.holds(right));
    if (operator === '||') return truth(this.holds(left) || this.holds(right));
    const [a, b] = [this.evaluate(left), this.evaluate(right)];
    const result = this.calculator.apply(operator, a, b);
    const { whole } = this.layout;
    if (result.type === 'bool' && whole.includes(left) && whole.includes(right)) this.keepApart(a.size, b.size);
    return result;
  }

  execute(body: readonly Statement[]): void {
    for (const statement of body) {
      this.branch.work.charge(WORK_PER_STATEMENT);
      if (statement.kind === 'set') this.write(statement.target, this.evaluate(statement.value));
      else if (statement.kind === 'message') this.evaluate(statement.value);
      else if (statement.kind === 'move') this.move(statement);
      else if (statement.kind !== 'if') this.deferred.push(statement);
      else if (this.layout.mergeable.has(statement) && this.merges()) this.merge(statement);
      else this.execute(this.armOf(statement));
    }
  }

  write(target: Variable, value: Quantity): void {
    const { layout } = this;
    const isFollowed = target.kind === 'parameter' || layout.decisive.has(target);
    const stored = isFollowed ? this.calculator.conform(value, target.type) : quantity(target.type, Linear.ZERO);
    if (target.kind === 'parameter') return void this.locals.set(target, stored);
    const first = layout.cellOf(target);
    this.cells[first + FIELD_CELLS.size] = stored.size;
    this.cells[first + FIELD_CELLS.months] = stored.months;
    this.cells[first + FIELD_CELLS.days] = stored.days.isZero || !this.follows('zoned') ? Linear.ZERO : stored.days;
    this.cells[first + FIELD_CELLS.isSet] = Linear.ONE;
  }

  /** What is left in an asset parameter when its function ends goes to the caller. */
  giveBack(parameter: AssetParameter): void {
    for (const origin of this.originsOf(parameter)) this.flow.paidOut.add(origin);
  }

  /** Whole numbers that differ do so by one at least, so a counter that is below 12 is 12 at most after its next step. */
  private keepApart(a: Linear, b: Linear): void {
    const { branch } = this;
    if (branch.knows(above(a, b))) branch.require([atLeast(a.minus(b), Linear.ONE)]);
    else if (branch.knows(above(b, a))) branch.require([atLeast(b.minus(a), Linear.ONE)]);
  }

  private armOf({ branches, otherwise }: Choice): readonly Statement[] {
    return branches.find(({ condition }) => this.holds(condition))?.body ?? otherwise;
  }

  /** Each `if` in a row would double the ways through a clause. */
  private merge(choice: Choice): void {
    const { branch } = this;
    const ways = this.aside(this.setting.seen, (run) => {
      const cause = run.failureOf(() => run.execute(run.armOf(choice)));
      return { cause, cells: run.cells, region: run.branch.constraints };
    });
    const cause = ways.find((way) => way.cause !== undefined)?.cause;
    const sound = ways.filter((way) => way.cause === undefined);
    if (cause !== undefined && (sound.length === 0 || branch.either())) this.fail(cause);
    if (sound.length === 0) branch.abandon();
    mergedCells(sound, branch).forEach((form, place) => (this.cells[place] = form));
  }

  /** What the task gives on each way that a copy of this run can take. */
  private aside<T>(seen: Observations, task: (run: ClauseRun) => T): T[] {
    const { constraints, nextUnknown, work } = this.branch;
    return everyBranch(constraints, nextUnknown, work, (way) => {
      const run = new ClauseRun({ ...this.setting, seen }, way, this.cells, this.now);
      run.isMerged = this.isMerged;
      for (const [local, value] of this.locals) run.locals.set(local, value);
      return task(run);
    });
  }

  private read(source: Variable | Holder, span: Span): Quantity {
    if (source.kind === 'asset') return quantity('number', this.cell(source));
    if (source.kind !== 'field') return this.locals.get(source) ?? this.branch.abandon();
    const isSet = this.branch.holds(positive(this.cell(source, FIELD_CELLS.isSet)));
    if (!isSet) {
      if (!this.isMerged) this.setting.seen.readUnset(source, span);
      this.fail(`${source.name} has no value yet`);
    }
    if (!this.layout.decisive.has(source)) return quantity(source.type, this.branch.fresh());
    const { size, months, days } = FIELD_CELLS;
    return quantity(source.type, this.cell(source, size), this.cell(source, months), this.cell(source, days));
  }

  private cell(owner: Field | Asset, part = 0): Linear {
    return this.cells[this.layout.cellOf(owner) + part] ?? Linear.ZERO;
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
    const group = this.layout.groupOf(from);
    const amount = this.calculator.roundedDown(asked, held, `group ${group}`);
    if (this.branch.holds(above(amount, held))) this.fail(`it moves more out of ${from.name} than that holds`);
    return amount;
  }

  private originsOf(holder: Holder): ReadonlySet<Holder> {
    return this.flow.origins.get(holder) ?? new Set([holder]);
  }

  private hold(holder: Holder, amount: Linear, origins: ReadonlySet<Holder>): void {
    this.flow.origins.set(holder, origins);
    if (holder.kind === 'asset') this.cells[this.layout.cellOf(holder)] = amount;
    else this.locals.set(holder, quantity('number', amount));
  }
}

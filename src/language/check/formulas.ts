// A contract's formulas. A use of one stands for its expression, so the machine knows nothing of them.
import { isBuiltIn } from '../../svm/values/functions.js';
import type { Reporter, Span } from '../diagnostic.js';
import { LANGUAGE_LIMITS } from '../limits.js';
import type { ExpressionSyntax, FormulaSyntax, Name } from '../read/syntax.js';
import type { Expression } from './contract.js';

interface Measure {
  size: number;
  depth: number;
}

export class Formulas {
  readonly byName = new Map<string, FormulaSyntax>();
  /** Their mistakes are reported, so nothing is said of their uses. */
  readonly faulty = new Set<FormulaSyntax>();
  private readonly measures = new Map<Expression, Measure>();
  private expanded = 0;

  constructor(
    declared: readonly FormulaSyntax[],
    private readonly reporter: Reporter,
  ) {
    for (const formula of declared) this.declare(formula);
    this.refuseRecursion();
  }

  /**
   * Counts one more part of a formula that is being written out, `depth` below the outermost use, or an argument in
   * one more place. Each level of formulas can double the size, so this is what keeps compile time linear.
   */
  hasRoom(use: Span, depth: number, argument?: Expression): boolean {
    const { expansion, expressionDepth } = LANGUAGE_LIMITS;
    if (this.expanded > expansion) return false;
    const measure = argument ? this.measure(argument) : { size: 1, depth: 0 };
    const isTooDeep = depth + measure.depth > expressionDepth;
    this.expanded = isTooDeep ? Infinity : this.expanded + measure.size;
    if (this.expanded <= expansion) return true;
    const message = isTooDeep
      ? `Written out, this formula is more than ${expressionDepth} operators deep.`
      : `Written out, the formulas that are used up to here have more than ${expansion} values and operators.`;
    this.reporter.error('LIMIT_EXCEEDED', use, message, 'Keep a part of the result in a field, and pass that on.');
    return false;
  }

  private measure(expression: Expression): Measure {
    const known = this.measures.get(expression);
    if (known) return known;
    const parts = operandsOf(expression).map((part) => this.measure(part));
    const measure = {
      size: parts.reduce((sum, { size }) => sum + size, 1),
      depth: Math.max(-1, ...parts.map(({ depth }) => depth)) + 1,
    };
    this.measures.set(expression, measure);
    return measure;
  }

  private declare(formula: FormulaSyntax): void {
    const { text, span } = formula.name;
    const earlier = this.byName.get(text);
    if (!earlier && !isBuiltIn(text)) return void this.byName.set(text, formula);
    const message = `${text} is already ${earlier ? 'a formula, here or in an imported file' : 'a built-in function'}.`;
    this.reporter.error('DUPLICATE_NAME', span, message, 'Give the formula another name.');
  }

  /** Depth first, without recursion of its own: a chain of formulas can be as long as the source. */
  private refuseRecursion(): void {
    const entered = new Set<FormulaSyntax>();
    const open = new Set<FormulaSyntax>();
    const path: { formula: FormulaSyntax; calls: Name[] }[] = [];
    const enter = (formula: FormulaSyntax): void => {
      if (entered.has(formula)) return;
      entered.add(formula);
      open.add(formula);
      path.push({ formula, calls: callsIn(formula.value) });
    };
    for (const first of this.byName.values()) {
      enter(first);
      for (let top; (top = path.at(-1));) {
        const call = top.calls.pop();
        const called = call && this.byName.get(call.text);
        if (!call) {
          open.delete(top.formula);
          path.pop();
        } else if (called && open.has(called)) {
          this.reportRecursion(top.formula, call);
        } else if (called) {
          enter(called);
        }
      }
    }
  }

  private reportRecursion(formula: FormulaSyntax, call: Name): void {
    if (this.faulty.has(formula)) return;
    this.faulty.add(formula);
    const how = call.text === formula.name.text ? '' : `, by way of ${call.text}`;
    const suggestion = 'For compound interest, use pow. To repeat a step, use an event with every.';
    this.reporter.error(
      'RECURSIVE_FORMULA',
      call.span,
      `The formula ${formula.name.text} uses itself${how}.`,
      suggestion,
    );
  }
}

function callsIn(syntax: ExpressionSyntax, found: Name[] = []): Name[] {
  if (syntax.kind === 'unary') callsIn(syntax.operand, found);
  if (syntax.kind === 'binary') for (const side of [syntax.left, syntax.right]) callsIn(side, found);
  if (syntax.kind !== 'call') return found;
  for (const argument of syntax.arguments) callsIn(argument, found);
  found.push(syntax.name);
  return found;
}

/** With a formula's arguments, which are printed even where it does not use them. */
function operandsOf(expression: Expression): Expression[] {
  if (expression.kind === 'unary') return [expression.operand];
  if (expression.kind === 'binary') return [expression.left, expression.right];
  if (expression.kind === 'formula') return [expression.value, ...expression.arguments];
  return expression.kind === 'call' ? expression.arguments : [];
}

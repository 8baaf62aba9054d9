// Where the search keeps each thing that a contract remembers, and how it numbers its unknowns.
import type {
  Asset,
  Contract,
  EventClause,
  Field,
  Holder,
  Statement,
  Variable,
} from '../../language/check/contract.js';
import { TIME_UNITS } from '../../language/check/time-unit.js';
import { eventsOf } from '../../language/check/walk.js';
import { append } from '../append.js';
import { atLeast, type Constraint, positive } from '../linear/constraint.js';
import { Linear, type Unknown } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import { ControlFlow } from './control-flow.js';
import { earliestAgreementMs } from './earliest.js';
import { comparedPairs, decisiveVariables, mergeableChoices, storedFactors } from './uses.js';
import { WholeNumbers } from './whole-numbers.js';

/** The cell that holds the present time. */
export const CLOCK = 0;
/** A field has four cells: the parts of its `Quantity`, and whether it has a value. */
export const FIELD_CELLS = { size: 0, months: 1, days: 2, isSet: 3 } as const;
const CELLS_PER_FIELD = Object.keys(FIELD_CELLS).length;
/** Unknowns below 0 keep one value for the life of an instance, those from 0 stand for cells, and those from here last one step. */
export const FIRST_TEMPORARY: Unknown = 1_000_000;

export function isFixed(unknown: Unknown): boolean {
  return unknown < 0;
}

export function isFixedForm({ terms }: Linear): boolean {
  return terms.every(({ unknown }) => isFixed(unknown));
}

export class Layout {
  /** No agreement is made before it. */
  readonly earliestMs: number;
  readonly unitMs: Rational;
  readonly flow: ControlFlow;
  readonly events: EventClause[];
  /** Variables whose values can change what runs. Of the others, only whether they have one is followed. */
  readonly decisive: ReadonlySet<Variable>;
  readonly storedFactors: ReadonlySet<Variable>;
  readonly mergeable: ReadonlySet<Statement>;
  readonly whole: WholeNumbers;
  /** For the cell of a field or an asset, what the contract compares it with: constants, and the unknowns of other cells. */
  readonly marks = new Map<number, Linear[]>();
  /** Without the events' cells, which only a search that ignores time has. */
  readonly cellCount: number;
  readonly agreed = new Map<Unknown, Field>();
  /** The fixed unknowns for the times of calls and for the lengths of months and days. */
  private readonly ofTime = new Set<Unknown>();
  private readonly cells = new Map<Field | Asset | EventClause, number>();
  private readonly groups = new Map<Holder, number>();
  private readonly fixed = new Map<string, Unknown>();
  private readonly codes = new Map<string, number>();
  private readonly texts: string[] = [];

  constructor(
    readonly contract: Contract,
    nowMs: number,
  ) {
    this.earliestMs = earliestAgreementMs(contract, nowMs);
    this.unitMs = Rational.of(TIME_UNITS[contract.timeUnit].ms);
    this.flow = new ControlFlow(contract);
    this.events = eventsOf(contract);
    this.decisive = decisiveVariables(contract);
    this.storedFactors = storedFactors(contract);
    this.mergeable = mergeableChoices(contract);
    this.whole = new WholeNumbers(contract);
    this.cellCount = 1 + contract.assets.length + CELLS_PER_FIELD * contract.fields.length;
    let next = CLOCK + 1;
    for (const owner of [...contract.assets, ...contract.fields, ...this.events]) {
      this.cells.set(owner, next);
      next += owner.kind === 'field' ? CELLS_PER_FIELD : 1;
    }
    contract.groups.forEach(({ members }, place) => members.forEach((member) => this.groups.set(member, place)));
    for (const field of contract.fields) if (field.agreed) this.agreed.set(this.fixedUnknown(field.name), field);
    for (const [owner, other] of comparedPairs(contract)) {
      const mark =
        typeof other === 'bigint' ? Linear.of(Rational.ofDecimal(other)) : Linear.unknown(this.cellOf(other));
      append(this.marks, this.cellOf(owner), mark);
    }
  }

  /** What parties would agree on: periods above zero, and numbers that are not negative unless their default is. */
  ordinaryValues(ofNumber = (form: Linear): Constraint => atLeast(form, Linear.ZERO)): Constraint[] {
    return [...this.agreed].flatMap(([unknown, field]) => {
      if (!this.decisive.has(field) || field.initial?.value.startsWith('-')) return [];
      if (field.type === 'number') return [ofNumber(Linear.unknown(unknown))];
      return field.type === 'duration' || field.type === 'span' ? [positive(Linear.unknown(unknown))] : [];
    });
  }

  cellOf(owner: Field | Asset | EventClause): number {
    return this.cells.get(owner) ?? -1;
  }

  /** Its place in the contract's groups. */
  groupOf(holder: Holder): number {
    return this.groups.get(holder) ?? -1;
  }

  /** One unknown for each agreed field, by its name, and for each thing that is computed from those alone. */
  fixedUnknown(key: string, isOfTime = false): Unknown {
    const unknown = this.fixed.get(key) ?? -1 - this.fixed.size;
    if (isOfTime) this.ofTime.add(unknown);
    this.fixed.set(key, unknown);
    return unknown;
  }

  /** Whether what is known of it is worth keeping once no cell or deadline rests on it. */
  outlastsItsUse(unknown: Unknown): boolean {
    return isFixed(unknown) && !this.ofTime.has(unknown);
  }

  /** Text is only ever tested for equality, so a number of its own can stand for each. */
  codeOf(text: string): Linear {
    const code = this.codes.get(text) ?? this.texts.push(text);
    this.codes.set(text, code);
    return Linear.of(code);
  }

  /** As `textOf`, but a code that stands for none of the contract's texts gets one of its own. */
  wordsFor(code: Rational): string {
    return this.textOf(code) ?? `text ${code.negated().toString()}`;
  }

  textOf(code: Rational): string | undefined {
    return code.isWhole ? this.texts[Number(code.numerator) - 1] : undefined;
  }
}

// Where the search keeps each thing that a contract remembers, and how it numbers its unknowns.
import type { Asset, Contract, EventClause, Field, Holder, Variable } from '../../language/check/contract.js';
import { TIME_UNITS } from '../../language/check/time-unit.js';
import { Linear, type Unknown } from '../linear/linear.js';
import { Rational } from '../linear/rational.js';
import { ControlFlow } from './control-flow.js';
import { decisiveVariables, storedFactors } from './uses.js';

/** The cell that holds the present time. */
export const CLOCK = 0;
/** A field has three cells: its size, its calendar months, and whether it has a value. */
export const FIELD_CELLS = { size: 0, months: 1, isSet: 2 } as const;
/** Unknowns below 0 keep one value for the life of an instance, those from 0 stand for cells, and those from here last one step. */
export const FIRST_TEMPORARY: Unknown = 1_000_000;

export function isFixed(unknown: Unknown): boolean {
  return unknown < 0;
}

export function isFixedForm({ terms }: Linear): boolean {
  return terms.every(({ unknown }) => isFixed(unknown));
}

export class Layout {
  readonly unitMs: Rational;
  readonly flow: ControlFlow;
  readonly events: EventClause[];
  /** Variables whose values can change what runs. Of the others, only whether they have one is followed. */
  readonly decisive: ReadonlySet<Variable>;
  readonly storedFactors: ReadonlySet<Variable>;
  /** Without the events' cells, which only a search that ignores time has. */
  readonly cellCount: number;
  readonly agreed = new Map<Unknown, Field>();
  private readonly cells = new Map<Field | Asset | EventClause, number>();
  private readonly groups = new Map<Holder, number>();
  private readonly fixed = new Map<string, Unknown>();
  private readonly codes = new Map<string, number>();
  private readonly texts: string[] = [];

  constructor(
    readonly contract: Contract,
    /** No agreement is made before it. */
    readonly nowMs: number,
  ) {
    this.unitMs = Rational.of(TIME_UNITS[contract.timeUnit].ms);
    this.flow = new ControlFlow(contract);
    this.events = contract.functions.flatMap(({ events }) => events);
    this.decisive = decisiveVariables(contract);
    this.storedFactors = storedFactors(contract);
    this.cellCount = 1 + contract.assets.length + 3 * contract.fields.length;
    let next = CLOCK + 1;
    for (const owner of [...contract.assets, ...contract.fields, ...this.events]) {
      this.cells.set(owner, next);
      next += owner.kind === 'field' ? 3 : 1;
    }
    contract.groups.forEach(({ members }, place) => members.forEach((member) => this.groups.set(member, place)));
    for (const field of contract.fields) if (field.agreed) this.agreed.set(this.fixedUnknown(field.name), field);
  }

  cellOf(owner: Field | Asset | EventClause): number {
    return this.cells.get(owner) ?? -1;
  }

  /** Its place in the contract's groups. */
  groupOf(holder: Holder): number {
    return this.groups.get(holder) ?? -1;
  }

  /** One unknown for each agreed field, by its name, and for each thing that is computed from those alone. */
  fixedUnknown(key: string): Unknown {
    const unknown = this.fixed.get(key) ?? -1 - this.fixed.size;
    this.fixed.set(key, unknown);
    return unknown;
  }

  /** Text is only ever tested for equality, so a number of its own can stand for each. */
  codeOf(text: string): Linear {
    const code = this.codes.get(text) ?? this.texts.push(text);
    this.codes.set(text, code);
    return Linear.of(code);
  }

  textOf(code: Rational): string | undefined {
    return code.isWhole ? this.texts[Number(code.numerator) - 1] : undefined;
  }
}

// Type inference. Each name and expression starts with the set of all types. Each use allows some combinations of its
// operands' types, and rules out the rest. A set shrinks at most four times, so the work is linear.
import type { DataType } from './contract.js';
import type { Span } from '../diagnostic.js';

/** A set of types, one bit each. */
export type Types = number;

export const NUMBER: Types = 1;
export const BOOL: Types = 2;
export const TEXT: Types = 4;
export const INSTANT: Types = 8;
export const DURATION: Types = 16;
export const EACH_TYPE = [NUMBER, BOOL, TEXT, INSTANT, DURATION];
const ANY: Types = NUMBER | BOOL | TEXT | INSTANT | DURATION;

const DATA_TYPES = new Map<Types, DataType>([
  [NUMBER, 'number'],
  [BOOL, 'bool'],
  [TEXT, 'text'],
  [INSTANT, 'instant'],
  [DURATION, 'duration'],
  [NUMBER | DURATION, 'span'],
]);

/** What is known of the type of one name or expression. */
export class Slot {
  readonly uses: Use[] = [];
  /** The use that last ruled something out. */
  settledAt: Span | undefined;

  constructor(public types: Types) {}

  get type(): DataType {
    return DATA_TYPES.get(this.types) ?? 'open';
  }

  may(types: Types): boolean {
    return (this.types & types) !== 0;
  }
}

export interface Use {
  /** For an operator: its operands, then its result. */
  slots: readonly Slot[];
  /** Each row has a type for each slot. */
  rows: readonly (readonly Types[])[];
  operator?: string;
  span: Span;
  reportConflict: () => void;
}

export class Inference {
  private readonly slots: Slot[] = [];
  private readonly uses: Use[] = [];
  private readonly conflicting = new Set<Use>();

  slot(types: Types = ANY): Slot {
    const slot = new Slot(types);
    this.slots.push(slot);
    return slot;
  }

  /** A use that conflicts with earlier ones is reported and then ignored, so that one mistake is one error. */
  require(use: Use): void {
    this.uses.push(use);
    for (const slot of use.slots) slot.uses.push(use);
    this.propagate([use], use.span);
  }

  /** Chooses, where several types still fit, the one that the author will have meant. */
  settle(): void {
    for (const use of this.uses) this.preferByOperator(use);
    const timely = this.connectedToTime();
    for (const slot of timely) this.prefer(slot, NUMBER | DURATION);
    for (const slot of this.slots) {
      if (slot.types === ANY || (timely.has(slot) && slot.type === 'span')) continue;
      for (const types of [NUMBER, TEXT, DURATION]) this.prefer(slot, types);
    }
  }

  /** In `start + period`, `now - start` and `end - start > 1D`, `start` is an instant. What `^` joins is text. */
  private preferByOperator({ operator, slots }: Use): void {
    if (operator !== '^' && operator !== '+' && operator !== '-') return;
    const [left, right, result] = slots;
    if (!left || !right || !result) return;
    if (operator === '^') return [left, right].forEach((side) => this.prefer(side, TEXT));
    const isDifference = operator === '-' && result.types === DURATION;
    if (result.types === INSTANT || right.types === DURATION || isDifference) this.prefer(left, INSTANT);
    if (operator === '-' && left.types === INSTANT) this.prefer(right, INSTANT);
  }

  /** Slots that may be durations and are computed with an instant or a duration, directly or through one another. */
  private connectedToTime(): Set<Slot> {
    const isTime = (slot: Slot): boolean => !slot.may(NUMBER | BOOL | TEXT);
    const reached = new Set(this.slots.filter(isTime));
    for (const slot of reached) {
      for (const use of slot.uses) for (const other of use.slots) if (other.may(DURATION)) reached.add(other);
    }
    return reached;
  }

  private prefer(slot: Slot, types: Types): void {
    if (!slot.may(types) || !slot.may(~types)) return;
    slot.types &= types;
    this.propagate([...slot.uses], undefined);
  }

  private propagate(queue: Use[], cause: Span | undefined): void {
    for (let use = queue.pop(); use; use = queue.pop()) {
      if (this.conflicting.has(use)) continue;
      const supported = supportedTypes(use);
      if (supported.length === 0) {
        this.conflicting.add(use);
        use.reportConflict();
      }
      supported.forEach((types, index) => {
        const slot = use.slots[index];
        if (!slot?.may(~types)) return;
        // One name on both sides can be left with nothing. It keeps its types, and the use is ruled out next.
        if (slot.may(types)) {
          slot.types &= types;
          slot.settledAt = cause;
        }
        for (const other of slot.uses) queue.push(other);
      });
    }
  }
}

/** For each slot, its types in the rows that still fit. Empty if none does. */
function supportedTypes({ rows, slots }: Use): Types[] {
  const supported: Types[] = [];
  for (const row of rows) {
    if (!row.every((types, index) => slots[index]?.may(types))) continue;
    for (let index = 0; index < row.length; index++) supported[index] = (supported[index] ?? 0) | (row[index] ?? 0);
  }
  return supported;
}

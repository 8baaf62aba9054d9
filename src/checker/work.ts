/** Thrown through a search whose work has run out. There is only one, because making an Error is slow. */
const OUT_OF_WORK = new Error('The search has reached its bound.');

/** For each part of the analysis. A unit is about one step on one term of a constraint. */
export const WORK_BOUNDS = {
  /** For the finest precision, in the ideal view and again in the strict one. The coarser ones have their shares of it. */
  search: 600_000,
  /** For all single runs, and within that for the first try at one and for the second. */
  runs: 4_000_000,
  shortRun: 100_000,
  longRun: 1_500_000,
  conditions: 400_000,
  locks: 400_000,
  /** For the stories of all locks. */
  stories: 600_000,
  /** To find them and for their stories. */
  stalls: 400_000,
  /** Within those: to give one story its values, and to follow all that can come after it. */
  story: 400_000,
  continuation: 50_000,
} as const;

/** Bounds count work and not time, so that a contract gets the same report on every machine. */
export class Work {
  /** What is charged to a part is charged to its `whole` too. */
  constructor(
    private left: number,
    private readonly whole?: Work,
  ) {}

  charge(units: number): void {
    this.left -= units;
    this.whole?.charge(units);
    if (this.left < 0) throw OUT_OF_WORK;
  }
}

/** Undefined where the work ran out first. */
export function withinBounds<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    if (error === OUT_OF_WORK) return undefined;
    throw error;
  }
}

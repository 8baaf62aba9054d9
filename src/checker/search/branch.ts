// One way through a clause. The code that runs a clause is written as if values were known; where they are not, it
// asks the branch, and it is run again for each other answer that is possible.
import { type Constraint, negations, truthOf } from '../linear/constraint.js';
import { allows, implies, type Region } from '../linear/elimination.js';
import { Linear, type Unknown } from '../linear/linear.js';
import type { Work } from '../work.js';

const ABANDONED = new Error('No run takes this branch.');
const WORK_PER_BRANCH = 30;

interface Answer {
  option: number;
  /** No other option was possible, so it tells nothing new. */
  isForced: boolean;
}

export class Branch {
  readonly constraints: Constraint[];
  /** How often it has split so far. */
  forks = 0;
  private asked = 0;

  constructor(
    region: Region,
    public nextUnknown: Unknown,
    readonly work: Work,
    private readonly answers: Answer[],
    private readonly untaken: Answer[][],
  ) {
    this.constraints = [...region];
  }

  fresh(): Linear {
    return Linear.unknown(this.nextUnknown++);
  }

  /** For what cannot contradict the branch, such as bounds on a fresh unknown. */
  note(...facts: Constraint[]): void {
    this.constraints.push(...facts);
  }

  /** Goes on only with the values that meet the demands. */
  require(demands: Region): void {
    if (!this.ask(() => allows(this.constraints, demands, this.work))) this.abandon();
    this.note(...demands);
  }

  abandon(): never {
    throw ABANDONED;
  }

  /** The place of the option that holds on this branch. Between them, the options must cover every case. */
  choose(options: readonly Region[]): number {
    let answer = this.answers[this.asked];
    if (!answer) {
      const possible: number[] = [];
      for (const [option, region] of options.entries()) {
        const isLastHope = possible.length === 0 && option === options.length - 1;
        if (isLastHope || allows(this.constraints, region, this.work)) possible.push(option);
      }
      const [first = 0, ...others] = possible;
      this.work.charge(others.length * (1 + (this.answers.length >> 3)));
      for (const option of others.reverse()) this.untaken.push([...this.answers, { option, isForced: false }]);
      this.answers.push((answer = { option: first, isForced: others.length === 0 }));
    }
    this.asked++;
    if (answer.isForced) return answer.option;
    this.forks++;
    this.note(...(options[answer.option] ?? []));
    return answer.option;
  }

  /** Both answers are tried, whatever the values are. */
  either(): boolean {
    return this.choose([[], []]) === 0;
  }

  holds(claim: Constraint): boolean {
    return truthOf(claim) ?? this.choose([claim, ...negations(claim)].map((each) => [each])) === 0;
  }

  /** Whether it holds for all the values of this branch. Unlike `holds`, it does not split the branch. */
  knows(claim: Constraint): boolean {
    return truthOf(claim) ?? this.ask(() => implies(this.constraints, claim, this.work));
  }

  private ask(question: () => boolean): boolean {
    return (this.answers[this.asked++] ??= { option: question() ? 1 : 0, isForced: true }).option === 1;
  }
}

/** What `run` gives on each branch that it does not abandon. A branch is run only when it is asked for. */
export function* eachBranch<T>(
  region: Region,
  nextUnknown: Unknown,
  work: Work,
  run: (branch: Branch) => T,
): Generator<T> {
  const untaken: Answer[][] = [[]];
  for (let answers = untaken.pop(); answers; answers = untaken.pop()) {
    work.charge(WORK_PER_BRANCH + (region.length >> 3));
    try {
      yield run(new Branch(region, nextUnknown, work, answers, untaken));
    } catch (error) {
      if (error !== ABANDONED) throw error;
    }
  }
}

export function everyBranch<T>(region: Region, nextUnknown: Unknown, work: Work, run: (branch: Branch) => T): T[] {
  return [...eachBranch(region, nextUnknown, work, run)];
}

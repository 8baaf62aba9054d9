import type { Firing } from '../protocol/blocks/entries.js';
import type { Deadline } from '../protocol/state/state.js';
import { runObligation } from '../svm/run/machine.js';
import { LEDGER_ERRORS } from './error-codes.js';
import type { OpenInstance } from './instance.js';
import { Purse } from './purse.js';
import { noteBacklog } from './short-notice.js';
import { WORK } from './work.js';

/** A settlement stops once it has used either up. */
export interface Allowance {
  steps: number;
  firings: number;
}

/**
 * Settles the deadlines due up to `untilMs`, earliest first. Among those of one instant it runs the first scheduled
 * whose state matches, repeats that, and drops the rest. That needs no memory, so it can stop anywhere and go on in a
 * later block. Rules that defer no deadlines ignore the allowance.
 */
export function settle(instance: OpenInstance, untilMs: number, allowance?: Allowance): void {
  const { record, program, block } = instance;
  const { deadlines } = record;
  const { work, rules } = block;
  const [usedBefore, stepBefore] = [work.used, record.step];
  const workLimit = rules.defersDeadlines ? Infinity : usedBefore + WORK.settlementLimit;
  const { steps = Infinity, firings = Infinity } = (rules.defersDeadlines && allowance) || {};
  for (let first = deadlines[0]; first && first.due <= untilMs; first = deadlines[0]) {
    if (work.used - usedBefore >= steps || record.step - stepBefore >= firings) return noteBacklog(instance);
    work.addSteps(rules.charges.perFiring);
    const instant = first.due;
    const matching = deadlines.find(
      ({ due, obligation }) => due === instant && program.obligationsByName.get(obligation)?.from === record.state,
    );
    const deadline = matching ?? first;
    instance.agenda.take(deadline);
    const purse = new Purse(instance.draft, `${instance.id}/${record.step + 1}`);
    const result = !matching ? DROPPED : work.used < workLimit ? run(instance, deadline, purse) : OUT_OF_WORK;
    const { obligation, due, label, series } = deadline;
    const firing: Firing = {
      type: 'obligation',
      ...result,
      instance_id: instance.id,
      obligation,
      due,
      ...(label !== undefined && { label }),
      ...(series && { occurrence: series.occurrence, count: series.count }),
      height: block.height,
      time: block.time,
      accounts: instance.accounts,
      effects: purse.effects,
      step: record.step + 1,
      state: record.state,
    };
    instance.append(firing);
  }
}

type Result = Pick<Firing, 'status' | 'error' | 'reason'>;

const DROPPED: Result = { status: 'dropped' };
const OUT_OF_WORK: Result = { status: 'failed', error: { code: 'WORK_LIMIT', message: LEDGER_ERRORS.WORK_LIMIT } };

/** A run that fails has no effects, so there is nothing to roll back. */
function run(instance: OpenInstance, { obligation, due }: Deadline, purse: Purse): Result {
  const { work } = instance.block;
  const outcome = runObligation(instance.program, instance.context, { obligation, dueMs: due });
  work.addSteps(outcome.steps + instance.program.assets.length);
  if (!outcome.ok) return { status: 'failed', error: outcome.error };
  if (outcome.effects.length === 0) return { status: 'dropped', reason: 'condition' };
  for (const effect of outcome.effects) {
    work.addSteps(WORK.perObligationEffect);
    if (effect.type === 'set' || effect.type === 'message') work.addText(effect.value.value.length);
  }
  instance.apply(outcome.effects, purse);
  return { status: 'applied' };
}

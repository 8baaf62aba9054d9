import type { Firing } from '../protocol/blocks/entries.js';
import type { ErrorBody } from '../protocol/errors.js';
import type { Deadline } from '../protocol/state/state.js';
import { runObligation } from '../svm/run/machine.js';
import { LEDGER_ERRORS } from './error-codes.js';
import type { OpenInstance } from './instance.js';
import { Purse } from './purse.js';
import { WORK } from './work.js';

/**
 * Settles the deadlines due up to `untilMs`, earliest first. Among those of one instant it runs the first scheduled
 * whose state matches, repeats that, and drops the rest.
 */
export function settle(instance: OpenInstance, untilMs: number): void {
  const { record, program, block } = instance;
  const { deadlines } = record;
  const workLimit = block.work.used + WORK.settlementLimit;
  for (let first = deadlines[0]; first && first.due <= untilMs; first = deadlines[0]) {
    const instant = first.due;
    const matching = deadlines.find(
      ({ due, obligation }) => due === instant && program.obligationsByName.get(obligation)?.from === record.state,
    );
    const deadline = matching ?? first;
    deadlines.splice(deadlines.indexOf(deadline), 1);
    const purse = new Purse(instance.draft, `${instance.id}/${record.step + 1}`);
    const error = matching && (block.work.used < workLimit ? run(instance, deadline, purse) : OUT_OF_WORK);
    const firing: Firing = {
      type: 'obligation',
      status: matching ? (error ? 'failed' : 'applied') : 'dropped',
      instance_id: instance.id,
      ...deadline,
      height: block.height,
      time: block.time,
      accounts: instance.accounts,
      effects: purse.effects,
      error,
      step: record.step + 1,
      state: record.state,
    };
    instance.append(firing);
  }
}

const OUT_OF_WORK: ErrorBody = { code: 'WORK_LIMIT', message: LEDGER_ERRORS.WORK_LIMIT };

/** A run that fails has no effects, so there is nothing to roll back. */
function run(instance: OpenInstance, { obligation, due }: Deadline, purse: Purse): ErrorBody | undefined {
  const { work } = instance.block;
  const outcome = runObligation(instance.program, instance.context, { obligation, dueMs: due });
  work.addSteps(outcome.steps + instance.program.assets.length);
  if (!outcome.ok) return outcome.error;
  for (const effect of outcome.effects) {
    work.addSteps(WORK.perObligationEffect);
    if (effect.type === 'set' || effect.type === 'message') work.addText(effect.value.value.length);
  }
  instance.apply(outcome.effects, purse);
  return undefined;
}

import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { describeEntry, OutcomeUnknownError, type InstanceView, type Names } from '../../client/index.js';
import type { DryRun } from '../../ledger/dry-run.js';
import { StipulaError } from '../../protocol/errors.js';
import { printable } from '../../protocol/words/text.js';
import { own } from '../../protocol/values/value.js';
import type { OpenClause } from '../../svm/explain/open-clauses.js';
import { Dialog } from '../parts/dialog.js';
import { PublicWarning, TextField } from '../parts/fields.js';
import { announce } from '../parts/toast.js';
import { AssetOrigins } from '../sign/asset-origins.js';
import { DryRunForm } from '../sign/dry-run.js';
import { useAnswers, ValueField } from '../sign/value-field.js';
import type { Call, Stage } from './stage.js';
import { argumentsInWords } from './timeline.js';

/** The form hides the timeline, so what happened is told here. */
function movedOn({ history }: InstanceView, step: number, names: Names, unconfirmed: string[]): string {
  const mine = history.find((entry) => entry.type === 'call' && unconfirmed.includes(entry.request_id));
  if (mine) return `Your call was already applied, in block ${mine.height}. Do not make it again.`;
  const since = history
    .filter((entry) => (entry.step ?? 0) > step)
    .map((entry) => `${describeEntry(entry, names)} ${argumentsInWords(entry)}`.trim());
  const advice = 'Cancel, and see where things stand before you call again.';
  return ['The agreement has moved on since you opened this form.', ...since, advice].join('\n');
}

interface CallDialogProps {
  view: InstanceView;
  clause: OpenClause;
  comment: string | undefined;
  stage: Stage;
  onClose: () => void;
}

export function CallDialog({ view, clause, comment, stage, onClose }: CallDialogProps): VNode {
  const { role, parameters, payments } = clause;
  const values = useAnswers(parameters.map(({ name }) => [name]));
  const amounts = useAnswers(payments.map(({ name, amount }) => [name, amount]));
  const names = { parties: view.parties, calendar: view.calendar, nameOf: stage.nameOf };
  // The view is live. A call that followed it could pay the next instalment in place of one that has just gone through.
  const [step] = useState(view.step);
  const unconfirmed = useRef<string[]>([]).current;
  const fixed = { caller: own(view.parties, role) ?? '', function: clause.function, step };
  const call: Call | undefined = values.all &&
    amounts.all && { ...fixed, arguments: values.all, payments: amounts.all };
  const dryRun = async (given: Call): Promise<DryRun> => {
    const run = view.step > step ? undefined : await stage.dryRun(given);
    if (!run || run.receipt.error?.code === 'STALE_STEP')
      throw new StipulaError('STALE_STEP', movedOn(view, step, names, unconfirmed));
    return run;
  };
  const perform = async (given: Call): Promise<void> => {
    try {
      announce(describeEntry(await stage.perform(given), names));
    } catch (error) {
      if (error instanceof OutcomeUnknownError) unconfirmed.push(error.requestId);
      throw error;
    }
    onClose();
  };
  return (
    <Dialog title={`${role} calls ${clause.function}`} onClose={onClose}>
      {comment && <p class="faint">{printable(comment)}</p>}
      <DryRunForm
        input={call}
        revision={[stage.revision, view.step]}
        dryRun={dryRun}
        perform={perform}
        names={names}
        submitLabel={stage.isPublic ? 'Sign and send' : 'Make the call'}
        onCancel={onClose}
      >
        {parameters.map(({ name, type }) => (
          <ValueField name={name} type={type} roles={Object.keys(view.parties)} {...values.field(name)} />
        ))}
        {payments.map(({ name, asset }) => (
          <TextField label={name} hint={`The amount to pay, in ${asset}.`} {...amounts.field(name)} />
        ))}
        {stage.isPublic && <AssetOrigins symbols={Object.values(view.asset_kinds).map(({ symbol }) => symbol)} />}
        {stage.isPublic && parameters.length > 0 && <PublicWarning />}
      </DryRunForm>
    </Dialog>
  );
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { describeEntry, type InstanceView } from '../../client/index.js';
import type { DryRun } from '../../ledger/dry-run.js';
import { StipulaError } from '../../protocol/errors.js';
import { printable } from '../../protocol/text.js';
import { own } from '../../protocol/value.js';
import type { OpenClause } from '../../svm/open-clauses.js';
import { Dialog } from '../parts/dialog.js';
import { PublicWarning, TextField } from '../parts/fields.js';
import { announce } from '../parts/toast.js';
import { DryRunForm } from '../sign/dry-run.js';
import { useAnswers, ValueField } from '../sign/value-field.js';
import type { Call, Stage } from './stage.js';

const MOVED_ON =
  'The agreement has moved on since you opened this form. Cancel, and see in its timeline what happened.';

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
  const names = { parties: view.parties, nameOf: stage.nameOf };
  // The view is live. A call that followed it could pay the next instalment in place of one that has just gone through.
  const [step] = useState(view.step);
  const fixed = { caller: own(view.parties, role) ?? '', function: clause.function, step };
  const call: Call | undefined = values.all &&
    amounts.all && { ...fixed, arguments: values.all, payments: amounts.all };
  const dryRun = async (given: Call): Promise<DryRun> => {
    const run = await stage.dryRun(given);
    if (run.receipt.error?.code === 'STALE_STEP') throw new StipulaError('STALE_STEP', MOVED_ON);
    return run;
  };
  const perform = async (given: Call): Promise<void> => {
    announce(describeEntry(await stage.perform(given), names));
    onClose();
  };
  return (
    <Dialog title={`${role} calls ${clause.function}`} onClose={onClose}>
      {comment && <p class="faint">{printable(comment)}</p>}
      <DryRunForm
        input={call}
        revision={stage.revision}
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
        {stage.isPublic && parameters.length > 0 && <PublicWarning />}
      </DryRunForm>
    </Dialog>
  );
}

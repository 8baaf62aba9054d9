import type { ComponentChildren, VNode } from 'preact';
import { useId, useRef } from 'preact/hooks';
import { describeCalendar } from '../../client/describe/calendar-words.js';
import { netPayments, type Names } from '../../client/describe/plain-words.js';
import type { DryRun } from '../../ledger/dry-run.js';
import { messageOf } from '../../protocol/errors.js';
import type { Calendar } from '../../protocol/values/zone.js';
import { SubmitRow } from '../parts/dialog.js';
import { Effects, headlineOf } from '../parts/effects.js';
import { Form } from '../parts/fields.js';
import { Explanation } from '../parts/problem.js';
import { useLoaded, useSettled, useTask } from '../state/loading.js';

const TYPING_PAUSE_MS = 250;

/** That of an agreement says which calendar it would get. */
type Tried = DryRun & { agreed?: { calendar?: Calendar | undefined } };

export type Forecast = Tried | { refusal: string };

/** A refusal is an answer like any other here, whether it is thrown or is in the receipt. */
export async function forecastOf(dryRun: () => Promise<Tried> | Tried): Promise<Forecast> {
  try {
    const run = await dryRun();
    return run.receipt.error ? { refusal: run.receipt.error.message } : run;
  } catch (error) {
    return { refusal: messageOf(error) };
  }
}

export function ForecastView({ forecast, names: known }: { forecast: Forecast; names: Names }): VNode {
  if ('refusal' in forecast) {
    return (
      <div class="notice stack tight bad">
        <strong>This would be refused</strong>
        <Explanation message={forecast.refusal} />
      </div>
    );
  }
  const { receipt, firings, agreed } = forecast;
  const names = { ...known, ...agreed };
  const paid = netPayments(receipt.effects);
  return (
    <div class="stack tight">
      {paid && <strong>This costs the caller {paid}.</strong>}
      {agreed && <p>{describeCalendar(agreed.calendar)}</p>}
      <Effects effects={receipt.effects} names={names} />
      {firings.map((firing) => (
        <>
          <p class="small">{headlineOf(firing, names)}</p>
          <Effects effects={firing.effects} names={names} />
        </>
      ))}
    </div>
  );
}

interface DryRunFormProps<Input> {
  /** Plain JSON. Undefined while something is still to be filled in. */
  input: Input | undefined;
  /** Runs it dry again when this changes. */
  revision?: unknown;
  dryRun: (input: Input) => Promise<Tried> | Tried;
  perform: (input: Input) => unknown;
  names: Names;
  submitLabel: string;
  onCancel?: () => void;
  children: ComponentChildren;
}

/** A form that can be sent only while it shows a successful dry run of exactly what it would send. */
export function DryRunForm<Input>(props: DryRunFormProps<Input>): VNode {
  const { input, revision, dryRun, perform, names, submitLabel, onCancel, children } = props;
  const task = useTask();
  const id = useId();
  const asked = useRef({ text: '', revision });
  // What is being sent changes the ledger, and a second dry run against that would only be refused.
  if (!task.isRunning) asked.current = { text: input === undefined ? '' : JSON.stringify(input), revision };
  const settled = useSettled(asked.current.text, TYPING_PAUSE_MS);
  const { value: shown } = useLoaded(
    async () => ({
      text: settled,
      forecast: settled ? await forecastOf(() => dryRun(JSON.parse(settled) as Input)) : undefined,
    }),
    '',
    JSON.stringify([settled, asked.current.revision]),
  );
  const forecast = input === undefined ? undefined : shown?.forecast;
  const isCurrent = shown?.text === asked.current.text;
  const isReady = isCurrent && forecast !== undefined && !('refusal' in forecast);
  return (
    <Form task={task} onSubmit={async () => isReady && perform(JSON.parse(shown.text) as Input)}>
      {children}
      <section
        class="dry-run stack tight"
        aria-labelledby={id}
        aria-live="polite"
        aria-busy={input !== undefined && !isCurrent}
      >
        <h3 id={id} class="kicker">
          Dry run: what would happen
        </h3>
        {forecast ? (
          <ForecastView forecast={forecast} names={names} />
        ) : (
          <p class="faint small">
            {input === undefined ? 'Fill in the form, and the outcome appears here.' : 'Working it out…'}
          </p>
        )}
      </section>
      <SubmitRow label={submitLabel} isRunning={task.isRunning} isReady={isReady} onCancel={onCancel} />
    </Form>
  );
}

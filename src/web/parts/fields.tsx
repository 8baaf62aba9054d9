import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import { printable } from '../../protocol/words/text.js';
import type { Task } from '../state/loading.js';
import { Problem } from './problem.js';

interface FieldProps {
  label: string;
  hint?: string | undefined;
  value: string;
  onChange: (value: string) => void;
}

interface Wiring {
  id: string;
  'aria-describedby': string | undefined;
}

function Labelled({
  label,
  hint,
  control,
}: Pick<FieldProps, 'label' | 'hint'> & { control: (wiring: Wiring) => VNode }): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{printable(label)}</label>
      {control({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <p id={`${id}-hint`}>{printable(hint)}</p>}
    </div>
  );
}

interface TextFieldProps extends FieldProps {
  placeholder?: string | undefined;
  isOptional?: boolean;
  /** How many lines, for more than one. */
  rows?: number;
  /** The id of a datalist of suggestions. */
  list?: string;
}

/** Nothing typed goes to a spelling service or to the browser's memory of forms. */
export function TextField({ value, onChange, placeholder, isOptional, rows, list, ...labels }: TextFieldProps): VNode {
  const shared = {
    value,
    placeholder,
    required: !isOptional,
    spellcheck: false,
    autocomplete: 'off',
    autocapitalize: 'off',
    onInput: (event: { currentTarget: { value: string } }) => onChange(event.currentTarget.value),
  } as const;
  return (
    <Labelled
      {...labels}
      control={(wiring) =>
        rows ? <textarea {...wiring} {...shared} rows={rows} /> : <input {...wiring} {...shared} list={list} />
      }
    />
  );
}

export type Choice = readonly [value: string, label: string];

export function Options({ choices }: { choices: readonly Choice[] }): VNode {
  return (
    <>
      {choices.map(([value, label]) => (
        <option key={value} value={value}>
          {printable(label)}
        </option>
      ))}
    </>
  );
}

export function ChoiceField({
  value,
  onChange,
  choices,
  ...labels
}: FieldProps & { choices: readonly Choice[] }): VNode {
  const select = (wiring: Wiring): VNode => (
    <select {...wiring} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {!choices.some(([each]) => each === value) && (
        <option value="" disabled>
          Choose…
        </option>
      )}
      <Options choices={choices} />
    </select>
  );
  return <Labelled {...labels} control={select} />;
}

export function Fieldset({ legend, children }: { legend: string; children: ComponentChildren }): VNode {
  return (
    <fieldset>
      <legend class="kicker">{legend}</legend>
      <div class="fields">{children}</div>
    </fieldset>
  );
}

interface FormProps {
  task: Task;
  onSubmit: () => Promise<unknown>;
  children: ComponentChildren;
}

/** Runs its work as the task, and shows why it failed. */
export function Form({ task, onSubmit, children }: FormProps): VNode {
  const submit = (event: Event): void => {
    event.preventDefault();
    task.run(onSubmit);
  };
  return (
    <form class="stack" onSubmit={submit}>
      {children}
      <Problem error={task.error} />
    </form>
  );
}

export function PublicWarning(): VNode {
  return (
    <p class="notice caution">
      <strong>Enter nothing secret.</strong> Everything on the ledger is public, and stays there for good.
    </p>
  );
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeclaredType } from '../../protocol/values/value.js';
import { ChoiceField, TextField, type Choice } from '../parts/fields.js';

const EXAMPLES: Partial<Record<DeclaredType, string>> = {
  number: 'A number, such as 12.50',
  integer: 'A whole number',
  instant: 'A date, such as 2027-03-01 09:30',
  duration: 'Such as 2 hours or 30 days',
  span: 'Such as 2 hours or 30 days',
  time: 'A date, or a length of time',
};
const YES_OR_NO: Choice[] = [
  ['true', 'Yes'],
  ['false', 'No'],
];

interface ValueFieldProps {
  name: string;
  type: DeclaredType;
  hint?: string | undefined;
  /** What a value of the type `party` may be. */
  roles: readonly string[];
  value: string;
  onChange: (value: string) => void;
}

/** The text goes to the ledger as it is typed. The dry run shows how the contract reads it. */
export function ValueField({ name, type, roles, ...shared }: ValueFieldProps): VNode {
  if (type === 'bool') return <ChoiceField label={name} choices={YES_OR_NO} {...shared} />;
  if (type === 'party') return <ChoiceField label={name} choices={roles.map((role) => [role, role])} {...shared} />;
  return <TextField label={name} placeholder={EXAMPLES[type]} {...shared} />;
}

export interface Answers {
  field: (name: string) => { value: string; onChange: (value: string) => void };
  /** Undefined until every one is given. */
  all: Record<string, string> | undefined;
}

/** What is typed into a group of fields, each of which starts with its preset, if it has one. */
export function useAnswers(presets: (readonly [name: string, preset?: string | undefined])[]): Answers {
  const [typed, setTyped] = useState<ReadonlyMap<string, string>>(new Map());
  const values = new Map(presets.map(([name, preset]) => [name, typed.get(name) ?? preset ?? '']));
  return {
    field: (name) => ({
      value: values.get(name) ?? '',
      onChange: (value) => setTyped((before) => new Map(before).set(name, value)),
    }),
    all: [...values.values()].includes('') ? undefined : Object.fromEntries(values),
  };
}

// The part of an agreement's form that comes from the contract's interface.
import type { VNode } from 'preact';
import { describeValue, listInWords } from '../../client/plain-words.js';
import type { ContractInterface } from '../../language/interface.js';
import { ChoiceField, Fieldset } from '../parts/fields.js';
import { useAnswers, ValueField } from './value-field.js';

export interface Terms {
  arguments: Record<string, string>;
  assets: Record<string, string>;
}

/** `terms` is undefined until the fields are filled in. */
export function useTermsFields(outline: ContractInterface, symbols: string[]): { terms?: Terms; fields: VNode } {
  const agreed = outline.fields.filter((field) => field.agreed);
  const groups = outline.asset_groups.flatMap(({ members: [name, ...others], symbol }) =>
    name !== undefined && symbol === null ? { name, others } : [],
  );
  const presetOf = ({ type, default: value }: (typeof agreed)[number]): string | undefined =>
    value !== undefined && type === 'duration' ? describeValue({ type, value }) : value;
  const values = useAnswers(agreed.map((field) => [field.name, presetOf(field)]));
  const assets = useAnswers(groups.map(({ name }) => [name, symbols[0]]));
  const fields = (
    <>
      {agreed.length > 0 && (
        <Fieldset legend="Terms">
          {agreed.map(({ name, type, comment }) => (
            <ValueField name={name} type={type} hint={comment} roles={outline.parties} {...values.field(name)} />
          ))}
        </Fieldset>
      )}
      {groups.length > 0 && (
        <Fieldset legend="Currency or asset">
          {groups.map(({ name, others }) => (
            <ChoiceField
              label={`Asset for ${name}`}
              hint={others.length > 0 ? `Also for ${listInWords(others)}.` : undefined}
              choices={symbols.map((symbol) => [symbol, symbol])}
              {...assets.field(name)}
            />
          ))}
        </Fieldset>
      )}
    </>
  );
  return { terms: values.all && assets.all && { arguments: values.all, assets: assets.all }, fields };
}

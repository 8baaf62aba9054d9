// The part of an agreement's form that comes from the contract's interface.
import type { VNode } from 'preact';
import { describeValue } from '../../client/index.js';
import type { ContractInterface } from '../../language/emit/interface.js';
import { ChoiceField, Fieldset } from '../parts/fields.js';
import { holdersInWords, joinedByName } from './asset-holders.js';
import { useAnswers, ValueField } from './value-field.js';

type AgreedField = ContractInterface['fields'][number];

export interface Terms {
  arguments: Record<string, string>;
  assets: Record<string, string>;
}

/** `terms` is undefined until the fields are filled in. `chosenSymbols` has those that the contract names too. */
export function useTermsFields(
  outline: ContractInterface,
  timeUnit: string,
  symbols: string[],
): { terms?: Terms; fields: VNode; chosenSymbols: string[] } {
  const agreed = outline.fields.filter((field) => field.agreed);
  const unnamed = outline.asset_groups.filter(({ symbol }) => symbol === null).map(({ members }) => members);
  const groups = joinedByName(unnamed).map(([name = '', ...others]) => ({ name, others }));
  const presetOf = ({ type, default: value }: AgreedField): string | undefined =>
    value !== undefined && type === 'duration' ? describeValue({ type, value }) : value;
  const values = useAnswers(agreed.map((field) => [field.name, presetOf(field)]));
  const assets = useAnswers(groups.map(({ name }) => [name, symbols[0]]));
  const hintOf = ({ name, type, comment }: Pick<AgreedField, 'name' | 'type' | 'comment'>): string | undefined => {
    const isBareLength = (type === 'span' || type === 'duration') && /^\s*[\d.]+\s*$/.test(values.field(name).value);
    return isBareLength ? `A number without a unit counts ${timeUnit}.` : comment;
  };
  const fields = (
    <>
      {agreed.length > 0 && (
        <Fieldset legend="Terms">
          {agreed.map(({ name, type, comment }) => (
            <ValueField
              name={name}
              type={type}
              hint={hintOf({ name, type, comment })}
              roles={outline.parties}
              {...values.field(name)}
            />
          ))}
        </Fieldset>
      )}
      {groups.length > 0 && (
        <Fieldset legend="Currency or asset">
          {groups.map(({ name, others }) => (
            <ChoiceField
              label={`Asset for ${holdersInWords([name])}`}
              hint={others.length > 0 ? `Also for ${holdersInWords(others)}.` : undefined}
              choices={symbols.map((symbol) => [symbol, symbol])}
              {...assets.field(name)}
            />
          ))}
        </Fieldset>
      )}
    </>
  );
  const chosenSymbols = [
    ...outline.asset_groups.flatMap(({ symbol }) => symbol ?? []),
    ...groups.flatMap(({ name }) => assets.field(name).value || []),
  ];
  return { terms: values.all && assets.all && { arguments: values.all, assets: assets.all }, fields, chosenSymbols };
}

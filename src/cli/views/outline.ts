// A contract's interface for a person: who takes part, what they agree on, and its clauses.
import type { ContractInterface } from '../../language/emit/interface.js';
import { listInWords } from '../../protocol/words/english.js';
import { TYPE_DESCRIPTIONS } from '../../svm/values/declared-types.js';
import { indented, styled, type Line } from '../../system/output.js';
import { table, section } from '../frame/table.js';

type Clause = ContractInterface['functions'][number];

export function outline({
  parties,
  fields,
  asset_groups,
  functions,
  obligations,
  initial_state,
}: ContractInterface): Line[] {
  const terms = fields
    .filter(({ agreed }) => agreed)
    .map(({ name, type, default: preset, comment = '' }) => [
      name,
      `${TYPE_DESCRIPTIONS[type]}${preset === undefined ? '' : `, or else ${preset}`}`,
      styled('faint', comment.replaceAll('\n', ' ')),
    ]);
  const assets = asset_groups.map(
    ({ members, symbol }) => `${listInWords(members)}: ${symbol ?? 'named in the agreement'}`,
  );
  const deadlines = obligations.map(({ function: origin, time, from, to, label, guard }) => [
    label === undefined ? '' : `${label}: `,
    time === undefined ? 'At a deadline' : `At ${time}, set by ${origin}`,
    `: if in @${from}${guard === undefined ? '' : ` and ${guard}`}, it goes to @${to}`,
  ]);
  return [
    ...section('Parties', [listInWords(parties)]),
    ...section('Terms to agree on', table(terms)),
    ...section('Assets', assets),
    ...section(`Clauses, starting in @${initial_state}`, functions.flatMap(clauseLines)),
    ...section('Deadlines', deadlines),
  ];
}

function clauseLines({ name, from, callers, to, parameters, asset_parameters, guard }: Clause): Line[] {
  const states = from ? from.map((state) => `@${state}`).join(' or ') : 'any state';
  const given = parameters.length > 0 ? `, giving ${listInWords(parameters.map((each) => each.name))}` : '';
  const paid = asset_parameters.length > 0 ? `, paying ${listInWords(asset_parameters.map((each) => each.name))}` : '';
  return [
    [
      `In ${states}, ${callers ? callers.join(' or ') : 'any party'} may call `,
      styled('strong', name),
      `${given}${paid}; it goes to @${to}`,
    ],
    ...indented(guard === undefined ? [] : [`only if ${guard}`]),
  ];
}

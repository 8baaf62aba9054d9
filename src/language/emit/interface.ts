// What a client needs to know of a contract to show it and to build requests for it.
import * as z from 'zod';
import type { Asset, Field, Program } from '../../svm/program.js';
import { compilerVersionFor } from '../additions.js';
import type { Contract } from '../check/contract.js';
import { printTime } from '../check/print.js';

const names = z.array(z.string());
const comment = z.string().optional();
const line = z.int().optional();
const type = z.enum(['number', 'integer', 'bool', 'text', 'instant', 'duration', 'span', 'time', 'party', 'open']);
const holder = z.object({ name: z.string(), group: z.int().min(0) });

export const interfaceSchema = z.object({
  /** Here, it is deployed with the contract and is a part of its id. */
  compiler_version: z.int().min(1),
  name: z.string().optional(),
  comment,
  parties: names,
  initial_state: z.string(),
  states: names,
  agreement: z.object({ line, comment }),
  fields: z.array(z.object({ name: z.string(), type, agreed: z.boolean(), default: z.string().optional(), comment })),
  assets: z.array(holder.extend({ comment })),
  /** Members are assets' names and `function.parameter`. */
  asset_groups: z.array(z.object({ members: names, symbol: z.string().nullable() })),
  functions: z.array(
    z.object({
      name: z.string(),
      /** Null for any state, and for any party. */
      from: names.nullable(),
      callers: names.nullable(),
      to: z.string(),
      parameters: z.array(z.object({ name: z.string(), type })),
      asset_parameters: z.array(holder),
      guard: z.string().optional(),
      line,
      comment,
    }),
  ),
  obligations: z.array(
    z.object({
      name: z.string(),
      from: z.string(),
      to: z.string(),
      /** The name by which it is cancelled or replaced. */
      label: z.string().optional(),
      guard: z.string().optional(),
      /** The function that schedules it, or `agreement`, and its time as the source gives it, with any `every`. */
      function: z.string().optional(),
      time: z.string().optional(),
      line,
      comment,
    }),
  ),
});

export type ContractInterface = z.infer<typeof interfaceSchema>;

export function describeInterface(program: Program, source?: Contract): ContractInterface {
  const agreed = new Set(program.agreement.parameters.map(({ name }) => name));
  const described: ContractInterface = {
    compiler_version: Math.max(program.version, compilerVersionFor(source?.additions ?? [])),
    name: source?.name,
    comment: source?.comment,
    parties: program.parties,
    initial_state: program.initialState,
    states: statesOf(program),
    agreement: { line: source?.agreement.span.line, comment: source?.agreement.comment },
    fields: program.fields.map((field, index) => ({
      ...typed(field),
      agreed: agreed.has(field.name),
      default: field.default?.value,
      comment: source?.fields[index]?.comment,
    })),
    assets: program.assets.map((asset, index) => ({ ...grouped(asset), comment: source?.assets[index]?.comment })),
    asset_groups: program.assetGroups.map(({ members, symbol }) => ({ members, symbol: symbol ?? null })),
    functions: describeFunctions(program, source),
    obligations: describeObligations(program, source),
  };
  // Drops the members that are undefined.
  return JSON.parse(JSON.stringify(described)) as ContractInterface;
}

function describeFunctions(program: Program, source: Contract | undefined): ContractInterface['functions'] {
  return program.functions.map((clause, index) => ({
    name: clause.name,
    from: clause.states ?? null,
    callers: clause.callers ?? null,
    to: clause.to,
    parameters: clause.parameters.map(typed),
    asset_parameters: clause.assetParameters.map(grouped),
    guard: clause.guard?.text,
    line: clause.line,
    comment: source?.functions[index]?.comment,
  }));
}

function describeObligations(program: Program, source: Contract | undefined): ContractInterface['obligations'] {
  const events = (source ? [{ ...source.agreement, name: 'agreement' }, ...source.functions] : []).flatMap(
    ({ name, events }) => events.map((event) => ({ function: name, time: printTime(event), comment: event.comment })),
  );
  return program.obligations.map(({ name, from, to, label, guard, line }, index) => {
    return { name, from, to, label, guard: guard?.text, line, ...events[index] };
  });
}

export function statesOf({ initialState, functions, obligations }: Program): string[] {
  const ofFunctions = functions.flatMap(({ states = [], to }) => [...states, to]);
  return [...new Set([initialState, ...ofFunctions, ...obligations.flatMap(({ from, to }) => [from, to])])];
}

function typed({ name, type }: Field): Pick<Field, 'name' | 'type'> {
  return { name, type };
}

function grouped({ name, group }: Asset): Asset {
  return { name, group };
}

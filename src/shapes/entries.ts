// Receipts and firings, and the pieces that all answers share.
import * as z from 'zod';
import type { Effect, Firing, Receipt } from '../protocol/blocks/entries.js';
import { ACTION_NAMES } from '../protocol/requests/action-names.js';
import { addressSchema as address, countSchema as count, hashSchema as hash } from '../protocol/encoding/schemas.js';

/** The description gives it once, under this name. */
export function named<Shape extends z.ZodType>(id: string, shape: Shape): Shape {
  return shape.meta({ id });
}

export const text = z.string();
export const time = z.int().describe('Milliseconds since 1970, in chain time.');
export const amount = text.describe("With all of the asset's decimals.");
export const holding = { asset: text.describe("The asset's symbol."), amount };
export const valueType = z.enum(['number', 'bool', 'text', 'instant', 'duration', 'party']);
export const sealReason = z.enum(['change', 'issue', 'mint', 'merge', 'faucet']);

export const errorBody = z.object({ code: text.describe('Stable.'), message: text.describe('For a person.') });
export const errorAnswer = named('Error', z.object({ error: errorBody }));

const label = text.describe('The name by which an event is cancelled or replaced.');
const value = { value: text, value_type: valueType };

const effect = named(
  'Effect',
  z.discriminatedUnion('type', [
    z.object({ type: z.literal('spend'), seal: hash, owner: address, ...holding }),
    z.object({ type: z.literal('seal'), seal: hash, owner: address, reason: sealReason, ...holding }),
    z.object({ type: z.literal('move'), from: text, to: text, ...holding }),
    z.object({ type: z.literal('payment'), from: text, role: text, owner: address, seal: hash, ...holding }),
    z.object({ type: z.literal('set'), field: text, ...value }),
    z.object({ type: z.literal('message'), to: z.array(text), ...value }),
    z.object({
      type: z.literal('deadline'),
      obligation: text,
      due: time,
      label: label.optional(),
      every: text.optional().describe('The period of a series, whose first occurrence is at `due`.'),
      count: count.optional(),
    }),
    z.object({
      type: z.literal('cancel'),
      obligation: text,
      due: time,
      label,
      reason: z.enum(['cancelled', 'replaced']),
    }),
    z.object({ type: z.literal('state'), from: text.nullable(), to: text }),
  ]),
) satisfies z.ZodType<Effect>;

const entryBase = {
  height: count,
  time,
  accounts: z.array(address).describe('Whom it concerns.'),
  effects: z.array(effect),
  error: errorBody.optional(),
};

export const receipt = named(
  'Receipt',
  z.object({
    type: z.enum(ACTION_NAMES),
    request_id: hash,
    status: z.enum(['applied', 'failed']),
    ...entryBase,
    contract_id: hash.optional(),
    instance_id: hash.optional(),
    function: text.optional(),
    caller: address.optional(),
    step: count.optional(),
    state: text.optional(),
  }),
) satisfies z.ZodType<Receipt>;

export const firing = named(
  'Firing',
  z.object({
    type: z.literal('obligation'),
    status: z.enum(['applied', 'failed', 'dropped']),
    ...entryBase,
    instance_id: hash,
    obligation: text,
    due: time,
    label: label.optional(),
    occurrence: count.optional().describe('Which of the `count` occurrences of a series it is, from 1.'),
    count: count.optional(),
    reason: z.literal('condition').optional().describe('It was dropped because its condition was false.'),
    step: count,
    state: text,
  }),
) satisfies z.ZodType<Firing>;

export const entry = z.union([receipt, firing]);

export const requestStatus = named(
  'RequestStatus',
  z.union([
    receipt,
    z.object({ request_id: hash, status: z.enum(['pending', 'expired']) }),
    z
      .object({ request_id: hash, status: z.literal('included'), height: count })
      .describe('In a block, but without its receipt: the node began from a later snapshot, or the array is too long.'),
  ]),
);

export type RequestStatus = Receipt | Exclude<z.infer<typeof requestStatus>, { type: string }>;

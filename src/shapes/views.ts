// This folder has the shapes of what crosses HTTP, below both the API and its clients. This file has the views.
// Promises: a member that is released stays. OpenAPI and the types in *-types.ts are made from these shapes.
// Relies on: the compiler and the tests to hold answers to them, since a node does not parse what it sends. Clients
// import only types from here, which loads no zod.
import * as z from 'zod';
import type { Entry } from '../protocol/blocks/entries.js';
import type { Actions } from '../protocol/requests/request.js';
import { certificateSchema, headerSchema } from '../protocol/blocks/block-schema.js';
import { calendarSchema } from '../protocol/requests/calendar-schema.js';
import { contractCodeSchema, contractMetadataSchema } from '../protocol/requests/request-schema.js';
import { addressSchema as address, countSchema as count, hashSchema as hash } from '../protocol/encoding/schemas.js';
import { amount, entry, firing, holding, named, receipt, sealReason, text, time, valueType } from './entries.js';

export const readAt = { height: count.describe('The block whose state was read.') };

export interface Page<Item> {
  items: Item[];
  /** The `cursor` of the next page. A page may be short, or empty, and still have a next. */
  next: string | null;
  height: number;
}

export function pageOf<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ items: z.array(item), next: text.nullable().describe('The next `cursor`.'), ...readAt });
}

export const assetKind = z.object({ symbol: text, decimals: count });
export const holdings = z.record(text, z.object(holding));
const seal = z.object({ id: hash, ...holding });

export const account = z.object({
  address,
  balances: z.record(text, amount).describe('By symbol, for each asset of which it has a seal.'),
  seals: z.array(seal).describe('By asset, largest first. Only the 2,000 largest of each asset.'),
  seal_count: count,
});

export const asset = assetKind.extend({ issuer: address, mintable: z.boolean(), supply: amount });

export const contractSummary = z.object({
  contract_id: hash,
  name: text.nullable().describe('What the first deployer called it. Like all metadata, it is no part of the id.'),
  metadata: contractMetadataSchema,
  deployer: address,
  deployed: z.object({ height: count, time, request_id: hash }),
});

export const contract = contractSummary.extend(contractCodeSchema.shape);

export const instanceSummary = z.object({
  instance_id: hash,
  contract_id: hash,
  contract_name: text.nullable(),
  state: text,
  step: count.describe('How long its history is.'),
  agreed_height: count,
  parties: z.record(text, address),
  assets: holdings.describe("Each of the contract's assets, also the empty ones."),
  waiting_for: z.array(text).describe('The roles that may call something in this state.'),
  next_deadline: time.nullable().describe('When the earliest deadline that can still run is due.'),
});

const declaredType = z.enum([...valueType.options, 'integer', 'span', 'time', 'open']);
export const value = z.object({ type: valueType, value: text });

export const deadline = z.object({
  obligation: text,
  due: time,
  at: text.describe('`due` in ISO 8601.'),
  from: text.describe('It runs only if the instance is then in this state.'),
  to: text,
  line: count.nullable().describe('In the source.'),
  label: firing.shape.label,
  occurrence: firing.shape.occurrence,
  count: firing.shape.count,
  guard: text.optional().describe('It runs only if this holds then.'),
  can_run: z.boolean().describe('False once no clause leads to `from`. It stays listed until it is due.'),
  if_nobody_acts: firing
    .pick({ status: true, effects: true, error: true })
    .extend({
      reason: z
        .enum(['condition', 'cancelled'])
        .optional()
        .describe('It is dropped because its guard is false, or an earlier deadline cancels it.'),
    })
    .describe('If no party calls before then.'),
});

export const series = deadline.pick({ obligation: true, label: true, from: true, line: true, can_run: true }).extend({
  first: time.describe("Occurrence k is due k - 1 periods after this, on the agreement's calendar."),
  every: text.describe('The period.'),
  occurrence: count.describe('The next one, counted from 1.'),
  count,
});

const openClause = z.object({
  role: text,
  function: text,
  to: text,
  parameters: z.array(z.object({ name: text, type: declaredType, default: value.optional() })),
  payments: z.array(
    z.object({ name: text, asset: text, amount: amount.optional().describe('Where the guard fixes it.') }),
  ),
  guard: text.optional(),
  line: count.optional(),
  blocked: text.optional().describe('Why no call can meet the guard as things stand, where that is certain.'),
});

const givenArguments = z.record(text, z.union([text, z.boolean(), z.int()]));
/** A receipt or firing, with the arguments that an agreement or call was given. */
export const historyEntry = named(
  'HistoryEntry',
  z.union([receipt.extend({ arguments: givenArguments.optional() }), firing]),
) as z.ZodType<Entry & Pick<Actions['call'], 'arguments'>>;

export const instance = instanceSummary.extend({
  time: time.describe('The chain time at which it was read, in milliseconds since 1970.'),
  calendar: calendarSchema.optional().describe('As it was signed. Without one, dates are counted in UTC.'),
  fields: z.record(text, text).describe('In canonical text. A field that has no value yet is absent.'),
  field_types: z.record(text, declaredType).describe("Each field's value's type, or the declared one if it has none."),
  asset_kinds: z.record(text, assetKind).describe("By asset's name and by `function.parameter`."),
  deadlines: z
    .array(deadline)
    .describe(
      'In the order in which they would be settled, with the next occurrence of each series and up to 400 more.',
    ),
  series: z.array(series).optional().describe('The recurring deadlines that are pending, if any are.'),
  next: z.array(openClause).describe('What may be called now: one entry for each function and role.'),
  history: z.array(historyEntry).describe('The latest 100 steps, oldest first. It is whole if it is `step` long.'),
});

export const blockSummary = named(
  'BlockSummary',
  z.object({
    height: count,
    time,
    state_hash: hash,
    hash,
    proposer: hash.nullable().describe('Null at height 0, which stands for the genesis.'),
    entry_count: count
      .nullable()
      .describe('Null for the block whose state a node began from: it has the header alone.'),
  }),
);

export const block = blockSummary.extend({
  header: headerSchema.nullable(),
  certificate: certificateSchema.nullable(),
  entries: z.array(entry),
});

const sealOrigin = seal.extend({
  owner: address,
  origin: z.enum([...sealReason.options, 'payment', 'genesis']),
  height: count,
  time,
  request_id: hash.optional(),
  instance_id: hash.optional(),
  from: z
    .array(hash)
    .describe('The seals whose value went into it. For a payment, all paid to the instance in that asset by then.'),
});

export const sealTrace = z.object({
  seals: z.array(sealOrigin).describe('The seal that was asked for, then those that it came from, back to its issue.'),
  untraced: z.array(hash).describe('Seals in a `from` that were not followed. Ask for each in turn.'),
});

/** What an id stands for. An agreement's request id is also its instance's, and counts as that. */
export const identified = z.object({ kind: z.enum(['instance', 'contract', 'request', 'seal']), id: hash });

/** With the height of the block whose state was read. */
export type AtHeight<View> = View & { height: number };

export type Holding = z.infer<typeof holdings>[string];
export type AccountView = z.infer<typeof account>;
export type SealView = AccountView['seals'][number];
export type AssetView = z.infer<typeof asset>;
export type ContractSummary = z.infer<typeof contractSummary>;
export type ContractView = z.infer<typeof contract>;
export type InstanceSummary = z.infer<typeof instanceSummary>;
export type InstanceView = z.infer<typeof instance>;
export type DeadlineView = z.infer<typeof deadline>;
export type SeriesView = z.infer<typeof series>;
export type HistoryEntry = z.infer<typeof historyEntry>;
export type BlockSummary = z.infer<typeof blockSummary>;
export type BlockView = z.infer<typeof block>;
export type SealTrace = z.infer<typeof sealTrace>;
export type SealOrigin = SealTrace['seals'][number];
export type Identified = z.infer<typeof identified>;

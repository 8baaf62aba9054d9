import * as z from 'zod';
import type * as View from './view-types.js';
import { certificateSchema, headerSchema } from '../protocol/blocks/block-schema.js';
import { contractCodeSchema, contractMetadataSchema } from '../protocol/requests/request-schema.js';
import { addressSchema as address, countSchema as count, hashSchema as hash } from '../protocol/encoding/schemas.js';
import { amount, entry, firing, holding, named, receipt, sealReason, text, time, valueType } from './entries.js';

export const readAt = { height: count.describe('The block whose state was read.') };

export function pageOf<Item>(item: z.ZodType<Item>): z.ZodType<View.Page<Item>> {
  return z.object({ items: z.array(item), next: text.nullable().describe('The next `cursor`.'), ...readAt });
}

export const assetKind = z.object({ symbol: text, decimals: count });
export const holdings = z.record(text, z.object(holding));
const seal = z.object({ id: hash, ...holding });

export const account = z.object({
  address,
  balances: z.record(text, amount),
  seals: z.array(seal).describe('The 2,000 largest of each asset.'),
  seal_count: count,
  ...readAt,
});

export const asset = assetKind.extend({ issuer: address, mintable: z.boolean(), supply: amount });

export const contractSummary = z.object({
  contract_id: hash,
  name: text.nullable(),
  metadata: contractMetadataSchema,
  deployer: address,
  deployed: z.object({ height: count, time, request_id: hash }),
});

export const contract = contractSummary.extend({ ...contractCodeSchema.shape, ...readAt });

export const instanceSummary = z.object({
  instance_id: hash,
  contract_id: hash,
  contract_name: text.nullable(),
  state: text,
  step: count.describe('How long its history is.'),
  agreed_height: count,
  parties: z.record(text, address),
  assets: holdings,
  waiting_for: z.array(text).describe('The roles that may call something in this state.'),
  next_deadline: time.nullable(),
});

const declaredType = z.enum([...valueType.options, 'integer', 'span', 'time', 'open']);
export const value = z.object({ type: valueType, value: text });

const deadline = z.object({
  obligation: text,
  due: time,
  at: text.describe('`due` in ISO 8601.'),
  from: text.describe('It runs only if the instance is then in this state.'),
  to: text,
  line: count.nullable(),
  can_run: z.boolean().describe('False once no clause leads to `from`.'),
  if_nobody_acts: firing.pick({ status: true, effects: true, error: true }),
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
});

const givenArguments = z.record(text, z.union([text, z.boolean(), z.int()]));
export const historyEntry = named(
  'HistoryEntry',
  z.union([receipt.extend({ arguments: givenArguments.optional() }), firing]),
);

export const instance = instanceSummary.extend({
  time,
  fields: z.record(text, text),
  field_types: z.record(text, declaredType),
  asset_kinds: z.record(text, assetKind),
  deadlines: z.array(deadline),
  next: z.array(openClause).describe('What may be called now.'),
  history: z.array(historyEntry).describe('The latest 100 steps, oldest first.'),
  ...readAt,
});

export const blockSummary = named(
  'BlockSummary',
  z.object({ height: count, time, state_hash: hash, hash, proposer: hash.nullable(), entry_count: count.nullable() }),
);

export const block = blockSummary.extend({
  header: headerSchema.nullable(),
  certificate: certificateSchema.nullable(),
  entries: z.array(entry),
});

export const sealTrace = z.object({
  seals: z.array(
    seal.extend({
      owner: address,
      origin: z.enum([...sealReason.options, 'payment', 'genesis']),
      height: count,
      time,
      request_id: hash.optional(),
      instance_id: hash.optional(),
      from: z.array(hash).describe('The seals whose value went into it.'),
    }),
  ),
  untraced: z.array(hash).describe('Seals in a `from` that were not followed. Ask for each in turn.'),
});

import * as z from 'zod';
import { calendarSchema } from '../protocol/requests/calendar-schema.js';
import { certifiedHeaderSchema, validatorChangeSchema } from '../protocol/blocks/block-schema.js';
import type { Entry } from '../protocol/blocks/entries.js';
import { genesisSchema } from '../protocol/blocks/genesis.js';
import type { Envelope } from '../protocol/requests/request.js';
import { contractCodeSchema, envelopeSchema } from '../protocol/requests/request-schema.js';
import { addressSchema as address, countSchema as count, hashSchema as hash } from '../protocol/encoding/schemas.js';
import { entry, errorBody, firing, named, receipt, text, time } from './entries.js';
import { asset, assetKind, holdings, value } from './views.js';

export const request = named('Request', envelopeSchema);
export const genesis = named('Genesis', genesisSchema);
export const validatorChange = named('ValidatorChange', validatorChangeSchema);

const certified = named('CertifiedHeader', certifiedHeaderSchema).nullable().describe('Null at height 0.');
const stateProof = named('StateProof', z.object({ pages: z.array(text), values: z.array(text) }));
const assetProofs = z.array(z.object({ symbol: text, proof: stateProof }));
const listProof = z.object({ index: count, count, siblings: z.array(hash) });

export const rangeProof = z.object({ certified, proof: stateProof });

export const accountProof = z.object({
  certified,
  seals: z.array(stateProof).describe("All of the owner's. Each proof goes on after the last key of the one before."),
  assets: assetProofs.describe('The record of each asset that the seals hold.'),
});

export const receiptProof = certifiedHeaderSchema.extend({
  receipt,
  proof: listProof.describe("Against the header's `receipts_root`."),
});

const parties = z.record(text, address);
const codeAlone = errorBody.pick({ code: true });
const failedReceipt = receipt
  .omit({ contract_id: true, step: true, state: true })
  .extend({ type: z.literal('call'), status: z.literal('failed'), error: codeAlone });

/** The SDK has released a record's entries under the type of any other. */
const provenEntry = (shape: z.ZodType): z.ZodType<Entry> =>
  shape.describe('An error has its code alone, because its message is not hashed.') as z.ZodType<Entry>;

/** In a block a request has its signatures, and no attachments. */
const signed = request as z.ZodType<Envelope>;

const step = z.object({
  at: text.describe("The entry's time in ISO 8601."),
  entry: provenEntry(z.union([entry, firing.extend({ error: codeAlone })])),
  request: signed.optional().describe('The signed agreement or call. An obligation has none.'),
});

/** It changed nothing, so it is no step, and the instance's hashes do not cover it. Its own block proves it. */
const failedCall = step.extend({
  entry: provenEntry(failedReceipt),
  request: signed,
  proof: certifiedHeaderSchema.extend({ place: listProof.describe('Of the receipt, against `receipts_root`.') }),
});

const inFormat2 = <Shape extends z.ZodType>(shape: Shape, meaning: string): z.ZodOptional<Shape> =>
  shape.optional().describe(`In format 2. ${meaning}`);

export const record = z.object({
  format: z.literal('stipula-record'),
  format_version: count,
  chain_id: hash,
  instance_id: hash,
  summary: z.object({
    as_of: text.describe('The time of the proved block, in ISO 8601. Later steps are not in the record.'),
    height: count,
    contract_id: hash,
    state: text,
    parties,
    fields: z.record(text, text),
    assets: holdings,
    deadlines: z.array(z.object({ obligation: text, at: text })),
    issuers: inFormat2(z.record(text, asset.omit({ symbol: true })), 'By symbol, for each asset that it deals in.'),
    failed_calls: inFormat2(
      z.object({ count, cut_short: z.array(address) }),
      '`cut_short` lists the parties who have more than the node would put into one record.',
    ),
  }),
  contract: contractCodeSchema,
  history: z.array(step),
  failed_calls: inFormat2(
    z.array(failedCall),
    "The parties', oldest first. Each is proved, but not that they are all.",
  ),
  proof: certifiedHeaderSchema.extend({
    instance: z.object({
      contract_id: hash.describe('It covers the contract.'),
      height: count,
      state: text,
      parties,
      kinds: z.array(assetKind),
      calendar: calendarSchema.optional(),
      fields: z.record(text, value),
      holding_units: z.record(text, text),
      deadlines: z.array(
        z.object({
          obligation: text,
          due: time,
          label: text.optional(),
          series: z.object({ first: time, every: text, occurrence: count, count }).optional(),
          order: count.optional(),
          party: count.optional(),
          queued: time.optional(),
        }),
      ),
      behind: z.record(text, time).optional(),
      step: count,
      history_hash: hash.describe('It covers the history.'),
    }),
    pages: z.array(text).describe("The state tree's, from the header's `state_hash` down to the instance."),
    assets: inFormat2(assetProofs, 'The record of each asset in `issuers`.'),
    genesis,
    validator_changes: z.array(validatorChange),
  }),
});

export type ReceiptProof = z.infer<typeof receiptProof>;
export type AccountProof = z.infer<typeof accountProof>;
export type AssetProof = AccountProof['assets'][number];
/** An instance's whole life, with all that it takes to check it from the chain's id alone. */
export type ProvenRecord = z.infer<typeof record>;
export type RecordStep = ProvenRecord['history'][number];
export type FailedCall = NonNullable<ProvenRecord['failed_calls']>[number];

import * as z from 'zod';
import { certifiedHeaderSchema, validatorChangeSchema } from '../protocol/blocks/block-schema.js';
import { genesisSchema } from '../protocol/blocks/genesis.js';
import { contractCodeSchema, envelopeSchema } from '../protocol/requests/request-schema.js';
import { addressSchema as address, countSchema as count, hashSchema as hash } from '../protocol/encoding/schemas.js';
import { entry, errorBody, firing, named, receipt, text, time } from './entries.js';
import { assetKind, holdings, value } from './views.js';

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
  seals: z.array(stateProof).describe('Each goes on after the last key of the one before.'),
  assets: assetProofs,
});

export const receiptProof = certifiedHeaderSchema.extend({
  receipt,
  proof: listProof,
});

const parties = z.record(text, address);
const provenEntry = z.union([entry, firing.extend({ error: errorBody.pick({ code: true }) })]);
const failedCall = z.object({
  at: text,
  entry: receipt
    .omit({ contract_id: true, step: true, state: true })
    .extend({ type: z.literal('call'), status: z.literal('failed'), error: errorBody.pick({ code: true }) }),
  request,
  proof: certifiedHeaderSchema.extend({ place: listProof }),
});
const IN_FORMAT_2 = 'In format 2.';

export const record = z.object({
  format: z.literal('stipula-record'),
  format_version: count,
  chain_id: hash,
  instance_id: hash,
  summary: z.object({
    as_of: text,
    height: count,
    contract_id: hash,
    state: text,
    parties,
    fields: z.record(text, text),
    assets: holdings,
    deadlines: z.array(z.object({ obligation: text, at: text })),
    issuers: z
      .record(text, z.object({ issuer: address, mintable: z.boolean(), supply: text, decimals: count }))
      .optional()
      .describe(IN_FORMAT_2),
    failed_calls: z
      .object({ count, cut_short: z.array(address) })
      .optional()
      .describe(IN_FORMAT_2),
  }),
  contract: contractCodeSchema,
  history: z.array(z.object({ at: text, entry: provenEntry, request: request.optional() })),
  failed_calls: z.array(failedCall).optional().describe(IN_FORMAT_2),
  proof: certifiedHeaderSchema.extend({
    instance: z.object({
      contract_id: hash,
      height: count,
      state: text,
      parties,
      kinds: z.array(assetKind),
      fields: z.record(text, value),
      holding_units: z.record(text, text),
      deadlines: z.array(z.object({ obligation: text, due: time })),
      step: count,
      history_hash: hash,
    }),
    pages: z.array(text),
    assets: assetProofs.optional().describe(IN_FORMAT_2),
    genesis,
    validator_changes: z.array(validatorChange),
  }),
});

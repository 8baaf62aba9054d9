import * as z from 'zod';
import { certifiedHeaderSchema, validatorChangeSchema } from '../../protocol/block-schema.js';
import { genesisSchema } from '../../protocol/genesis.js';
import { contractCodeSchema, envelopeSchema } from '../../protocol/request-schema.js';
import { addressSchema as address, countSchema as count, hashSchema as hash } from '../../protocol/schemas.js';
import { entry, errorBody, firing, named, receipt, text, time } from './entries.js';
import { assetKind, holdings, value } from './views.js';

export const request = named('Request', envelopeSchema);
export const genesis = named('Genesis', genesisSchema);
export const validatorChange = named('ValidatorChange', validatorChangeSchema);

const certified = named('CertifiedHeader', certifiedHeaderSchema).nullable().describe('Null at height 0.');
const stateProof = named('StateProof', z.object({ pages: z.array(text), values: z.array(text) }));

export const rangeProof = z.object({ certified, proof: stateProof });

export const accountProof = z.object({
  certified,
  seals: z.array(stateProof).describe('Each goes on after the last key of the one before.'),
  assets: z.array(z.object({ symbol: text, proof: stateProof })),
});

export const receiptProof = certifiedHeaderSchema.extend({
  receipt,
  proof: z.object({ index: count, count, siblings: z.array(hash) }),
});

const parties = z.record(text, address);
const provenEntry = z.union([entry, firing.extend({ error: errorBody.pick({ code: true }) })]);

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
  }),
  contract: contractCodeSchema,
  history: z.array(z.object({ at: text, entry: provenEntry, request: request.optional() })),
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
    genesis,
    validator_changes: z.array(validatorChange),
  }),
});

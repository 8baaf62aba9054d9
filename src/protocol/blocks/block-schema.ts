import * as z from 'zod';
import type { Certificate, CertifiedHeader, Header, ValidatorChange } from './block.js';
import { LIMITS } from '../limits.js';
import {
  countSchema,
  hashSchema,
  keySignatureSchema,
  publicKeySchema,
  timeSchema,
  validatorSchema,
} from '../encoding/schemas.js';

export const headerSchema = z.strictObject({
  chain_id: hashSchema,
  protocol_version: countSchema,
  height: countSchema,
  parent: hashSchema,
  time: timeSchema,
  proposer: publicKeySchema,
  requests_root: hashSchema,
  receipts_root: hashSchema,
  validators_hash: hashSchema,
  next_validators_hash: hashSchema,
  state_hash: hashSchema,
  awaited: z.array(hashSchema).min(1).max(LIMITS.awaitedInstances).optional(),
}) satisfies z.ZodType<Header>;

export const certificateSchema = z.strictObject({
  height: countSchema,
  round: countSchema,
  block_hash: hashSchema,
  signatures: z.array(keySignatureSchema).max(LIMITS.validators),
}) satisfies z.ZodType<Certificate>;

export const certifiedHeaderSchema = z.strictObject({
  header: headerSchema,
  certificate: certificateSchema,
}) satisfies z.ZodType<CertifiedHeader>;

export const validatorChangeSchema = certifiedHeaderSchema.extend({
  validators: z.array(validatorSchema).min(1).max(LIMITS.validators),
}) satisfies z.ZodType<ValidatorChange>;

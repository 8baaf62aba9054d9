import * as z from 'zod';
import type { Json } from '../encoding/json.js';
import { LIMITS } from '../limits.js';
import { ACTION_NAMES } from './action-names.js';
import { calendarSchema } from './calendar-schema.js';
import {
  addressSchema,
  amountSchema,
  countSchema,
  decimalsSchema,
  hashSchema,
  keySignatureSchema,
  memberSchema,
  nameSchema,
  publicKeySchema,
  symbolSchema,
  timeSchema,
  validatorSchema,
} from '../encoding/schemas.js';

// No schema here has a default or a transform: a request's id is the hash of the message exactly as it was signed.

const argumentSchema = z.union([z.string().max(LIMITS.argumentLength), z.boolean(), z.int()], {
  error: 'must be text, true or false',
});
const argumentsSchema = z.record(nameSchema, argumentSchema);
const sealsSchema = z.array(hashSchema).max(LIMITS.sealsPerSpend);

const payment = z.strictObject({
  amount: amountSchema,
  seals: sealsSchema,
  /** In place of seals: another payment of the call, from whose change this one is taken. */
  change_of: nameSchema.optional(),
});

const call = z.strictObject({
  contract_instance_id: hashSchema,
  function: nameSchema,
  caller: addressSchema,
  arguments: argumentsSchema.optional(),
  payments: z.record(nameSchema, payment).optional(),
  step: countSchema.optional(),
});

const agreement = z.strictObject({
  contract_id: hashSchema,
  parties: z.record(nameSchema, addressSchema).refine((parties) => {
    const count = Object.keys(parties).length;
    return count >= 1 && count <= LIMITS.parties;
  }, `must name 1 to ${LIMITS.parties} parties`),
  arguments: argumentsSchema.optional(),
  /** From an asset's name, `function.parameter`, or `*` for all the rest. */
  assets: z.record(z.string().max(2 * LIMITS.nameLength + 1), symbolSchema).optional(),
  calendar: calendarSchema.optional(),
});

export const contractCodeSchema = z.strictObject({
  bytecode: z.string(),
  source: z.string().nullable(),
  time_unit: z.string().max(32),
  // Whatever is not JSON is refused when the message is encoded.
  interface: z.unknown() as z.ZodType<Json>,
});

export const contractMetadataSchema = z.strictObject({
  name: nameSchema.optional(),
  version: nameSchema.optional(),
  authors: z.array(nameSchema).max(32).optional(),
  license: nameSchema.optional(),
  description: z.string().max(4096).optional(),
});

const deploy = z.strictObject({
  deployer: addressSchema,
  code: contractCodeSchema,
  metadata: contractMetadataSchema.optional(),
});

const issue = z.strictObject({
  issuer: addressSchema,
  symbol: symbolSchema,
  decimals: decimalsSchema,
  supply: amountSchema,
  mintable: z.boolean().optional(),
});

const governance = z.strictObject({
  add_validators: z.array(validatorSchema).optional(),
  remove_validators: z.array(publicKeySchema).optional(),
  add_members: z.array(memberSchema).optional(),
  remove_members: z.array(addressSchema).optional(),
  upgrade: z.strictObject({ protocol_version: z.int().min(1), height: z.int().min(1) }).optional(),
});

const actions = {
  call,
  agreement,
  deploy,
  issue,
  mint: z.strictObject({ issuer: addressSchema, symbol: symbolSchema, amount: amountSchema }),
  merge: z.strictObject({ owner: addressSchema, seals: sealsSchema.min(2) }),
  governance,
  faucet: z.strictObject({ account: addressSchema, symbol: symbolSchema, amount: amountSchema }),
  warp: z.strictObject({ by_ms: timeSchema.min(1) }),
};

export type Actions = { [Name in keyof typeof actions]: z.infer<(typeof actions)[Name]> };

export const messageSchema = z
  .strictObject({
    chain_id: z.string().max(128),
    nonce: z.string().max(LIMITS.nonceLength),
    expires: timeSchema,
    ...z.object(actions).partial().shape,
  })
  .refine(
    (message) => ACTION_NAMES.filter((name) => message[name]).length === 1,
    `must have exactly one of ${ACTION_NAMES.join(', ')}`,
  );

export const envelopeSchema = z.strictObject({
  message: messageSchema,
  signatures: z.array(keySignatureSchema).max(LIMITS.validators).optional(),
  attachments: z.unknown().optional(),
});

export type Message = z.infer<typeof messageSchema>;

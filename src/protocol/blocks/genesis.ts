import * as z from 'zod';
import { addressOf } from '../keys/address.js';
import { isDevelopmentAddress } from '../keys/development-keys.js';
import { protocolError } from '../error-codes.js';
import { quote } from '../errors.js';
import { domainHash, type Hash } from '../encoding/hash.js';
import { canonicalJson } from '../encoding/json.js';
import { LIMITS } from '../limits.js';
import {
  addressSchema,
  amountSchema,
  decimalsSchema,
  memberSchema,
  nameSchema,
  parseWith,
  symbolSchema,
  timeSchema,
  validatorSchema,
} from '../encoding/schemas.js';

export const GENESIS_FORMAT = 1;

/** The newest execution rules that this release knows. */
export const PROTOCOL_VERSION = 2;

const accessSchema = z.enum(['anyone', 'members']);

const limitsSchema = z.strictObject({
  clock_tolerance_ms: z.int().min(1_000).max(600_000),
  block_requests: z.int().min(1).max(LIMITS.blockRequests),
  /** A block takes no further request once it has reached this size or this much work. */
  block_bytes: z.int().min(1_024).max(LIMITS.deployBytes),
  block_work: z.int().min(10_000).max(20_000_000),
  deadlines_per_block: z.int().min(1).max(10_000),
  deadlines_per_instance: z.int().min(1).max(1_000),
});

export type ChainLimits = z.infer<typeof limitsSchema>;

export const DEFAULT_CHAIN_LIMITS: ChainLimits = {
  clock_tolerance_ms: 5_000,
  block_requests: 1_000,
  block_bytes: 1024 * 1024,
  block_work: 2_000_000,
  deadlines_per_block: 1_000,
  deadlines_per_instance: 256,
};

export const genesisSchema = z.strictObject({
  format: z.literal(GENESIS_FORMAT),
  name: nameSchema,
  protocol_version: z.int().min(1),
  time: timeSchema,
  /** Allows the well-known keys, the faucet and warps. */
  development: z.boolean(),
  validators: z.array(validatorSchema).min(1).max(LIMITS.validators),
  /** Multiaddrs at which a new node first looks for the others. */
  peers: z.array(z.string().max(512)).max(4 * LIMITS.validators),
  access: z.strictObject({ requests: accessSchema, issue: accessSchema }),
  members: z.array(memberSchema),
  assets: z.array(
    z.strictObject({
      symbol: symbolSchema,
      decimals: decimalsSchema,
      issuer: addressSchema,
      mintable: z.boolean(),
      balances: z.array(z.strictObject({ address: addressSchema, amount: amountSchema })),
    }),
  ),
  limits: limitsSchema,
});

export type Genesis = z.infer<typeof genesisSchema>;

export function chainIdOf(genesis: Genesis): Hash {
  return domainHash('genesis', canonicalJson(genesis));
}

/** Amounts are checked when the ledger makes its first state from it. */
export function readGenesis(value: unknown): Genesis {
  const format = (value as { format?: unknown } | null | undefined)?.format;
  if (typeof format === 'number' && format > GENESIS_FORMAT) {
    throw invalid(`it has format ${format}, and this release reads format ${GENESIS_FORMAT}. Upgrade stipula`);
  }
  const genesis = parseWith(genesisSchema, value, 'INVALID_GENESIS', 'The genesis file');
  const { validators, members, assets } = genesis;
  assertDistinct(validators, 'validator key', ({ public_key }) => public_key);
  assertDistinct(validators, 'validator name', ({ name }) => name);
  assertDistinct(members, 'member', ({ address }) => address);
  assertDistinct(assets, 'asset', ({ symbol }) => symbol.toUpperCase());
  const wellKnown = [
    ...validators.map(({ public_key }) => addressOf(public_key)),
    ...members.map(({ address }) => address),
    ...assets.flatMap(({ issuer, balances }) => [issuer, ...balances.map(({ address }) => address)]),
  ].find(isDevelopmentAddress);
  if (wellKnown && !genesis.development) {
    throw invalid(`everybody knows the key of ${wellKnown}, so only a development chain may name it`);
  }
  return genesis;
}

function assertDistinct<T>(items: T[], what: string, valueOf: (item: T) => string): void {
  const seen = new Set<string>();
  for (const value of items.map(valueOf)) {
    if (seen.has(value)) throw invalid(`the ${what} ${quote(value)} is given twice`);
    seen.add(value);
  }
}

function invalid(cause: string): Error {
  return protocolError('INVALID_GENESIS', `The genesis file is not valid: ${cause}.`);
}

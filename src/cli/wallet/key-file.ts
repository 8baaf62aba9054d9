// One key as it is stored and exported.
import { createCipheriv, createDecipheriv, randomBytes, scryptSync } from 'node:crypto';
import * as z from 'zod';
import { addressOf } from '../../protocol/keys/address.js';
import { signingKey, type SecretKey } from '../../protocol/keys/keys.js';
import { addressSchema, hashSchema, publicKeySchema } from '../../protocol/encoding/schemas.js';
import { commandError } from '../error-codes.js';
import { parseJsonQuietly } from '../../system/files.js';

const KEY_FORMAT = 1;
const CIPHER = 'aes-256-gcm';
/** 128 MiB for each guess at the passphrase. */
const SCRYPT_COST = { n: 2 ** 17, r: 8, p: 1 } as const;
/** A stranger's file may ask for a gibibyte at most. */
const HIGHEST_SCRYPT_N = 2 ** 20;

const hexBytes = (count: number): z.ZodString => z.string().regex(new RegExp(`^[0-9a-f]{${2 * count}}$`));

const encryptedSchema = z.object({
  kdf: z.literal('scrypt'),
  n: z
    .int()
    .min(2)
    .max(HIGHEST_SCRYPT_N)
    .refine((n) => (n & (n - 1)) === 0),
  r: z.literal(SCRYPT_COST.r),
  p: z.int().min(1).max(4),
  salt: hexBytes(16),
  cipher: z.literal(CIPHER),
  nonce: hexBytes(12),
  ciphertext: hexBytes(32),
  tag: hexBytes(16),
});

const keyFileSchema = z.object({
  format: z.literal('stipula-key'),
  format_version: z.literal(KEY_FORMAT),
  address: addressSchema,
  public_key: publicKeySchema,
  /** Plain only where the user asked for no passphrase. */
  secret_key: z.union([hashSchema, encryptedSchema]),
});

export type KeyFile = z.infer<typeof keyFileSchema>;
type Encrypted = z.infer<typeof encryptedSchema>;

const bytes = (hex: string): Buffer => Buffer.from(hex, 'hex');

function stretch(passphrase: string, { n, r, p, salt }: Pick<Encrypted, 'n' | 'r' | 'p' | 'salt'>): Buffer {
  // Keyboards compose accents in different ways.
  return scryptSync(passphrase.normalize('NFKD'), bytes(salt), 32, { N: n, r, p, maxmem: 256 * r * (n + p) });
}

function encrypt(secretKey: SecretKey, publicKey: string, passphrase: string): Encrypted {
  const derivation = { kdf: 'scrypt', ...SCRYPT_COST, salt: randomBytes(16).toString('hex') } as const;
  const nonce = randomBytes(12).toString('hex');
  const cipher = createCipheriv(CIPHER, stretch(passphrase, derivation), bytes(nonce)).setAAD(bytes(publicKey));
  const ciphertext = Buffer.concat([cipher.update(bytes(secretKey)), cipher.final()]).toString('hex');
  return { ...derivation, cipher: CIPHER, nonce, ciphertext, tag: cipher.getAuthTag().toString('hex') };
}

export function makeKeyFile(secretKey: SecretKey, passphrase: string | undefined): KeyFile {
  const { publicKey } = signingKey(secretKey);
  return {
    format: 'stipula-key',
    format_version: KEY_FORMAT,
    address: addressOf(publicKey),
    public_key: publicKey,
    secret_key: passphrase === undefined ? secretKey : encrypt(secretKey, publicKey, passphrase),
  };
}

export function isEncrypted({ secret_key }: KeyFile): boolean {
  return typeof secret_key !== 'string';
}

/** Undefined where the passphrase is wrong or the file was altered: the two cannot be told apart. */
export function openKeyFile({ secret_key: secret, public_key }: KeyFile, passphrase: string): SecretKey | undefined {
  if (typeof secret === 'string') return secret;
  const decipher = createDecipheriv(CIPHER, stretch(passphrase, secret), bytes(secret.nonce));
  decipher.setAAD(bytes(public_key)).setAuthTag(bytes(secret.tag));
  try {
    const secretKey = Buffer.concat([decipher.update(bytes(secret.ciphertext)), decipher.final()]).toString('hex');
    return signingKey(secretKey).publicKey === public_key ? secretKey : undefined;
  } catch {
    return undefined;
  }
}

export function parseKeyFile(text: string, path: string): KeyFile {
  const json = parseJsonQuietly(text);
  const header = z.object({ format: z.literal('stipula-key'), format_version: z.number() }).safeParse(json).data;
  if (!header) throw commandError('BAD_KEY_FILE', `${path} is not a key file, such as "stipula keys export" writes.`);
  if (header.format_version > KEY_FORMAT) {
    const formats = `has format ${header.format_version}, and this version of stipula reads format ${KEY_FORMAT}`;
    throw commandError('NEWER_KEY_FILE', `The key file ${path} ${formats}. Upgrade stipula.`);
  }
  const remedy = 'Use another copy, or recover the key from its words.';
  const { data: file, error } = keyFileSchema.safeParse(json);
  if (!file) {
    const member = String(error.issues[0]?.path[0]);
    throw commandError('BAD_KEY_FILE', `The key file ${path} is damaged at its ${member}. ${remedy}`);
  }
  const publicKey = typeof file.secret_key === 'string' ? signingKey(file.secret_key).publicKey : file.public_key;
  if (publicKey === file.public_key && addressOf(publicKey) === file.address) return file;
  throw commandError('BAD_KEY_FILE', `The key file ${path} was altered: its address is not its key's. ${remedy}`);
}

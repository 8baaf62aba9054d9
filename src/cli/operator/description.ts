// What an operator tells the others about a node. It is signed, so a mistyped key cannot become a validator.
import * as z from 'zod';
import { isMultiaddr } from '../../network/addresses.js';
import { PEER_LIMITS } from '../../network/limits.js';
import { sodiumVerify } from '../../node/sodium.js';
import { domainHash, type Hash } from '../../protocol/encoding/hash.js';
import { canonicalJson } from '../../protocol/encoding/json.js';
import { parseWith, signatureSchema, validatorSchema } from '../../protocol/encoding/schemas.js';
import type { SigningKey } from '../../protocol/keys/signatures.js';
import { badFile, FILE_FORMAT, readVersionedFile } from '../../host/versioned-file.js';

const descriptionSchema = validatorSchema.extend({
  format: z.literal(FILE_FORMAT),
  p2p: z.array(z.string().refine(isMultiaddr, 'must be a multiaddr')).max(PEER_LIMITS.addressesPerPeer),
  signature: signatureSchema,
});

export type Description = z.infer<typeof descriptionSchema>;

/** Some mail programs and file systems store an accent apart from its letter. */
function hashOf({ format, name, public_key, p2p }: Omit<Description, 'signature'>): Hash {
  return domainHash('description', canonicalJson({ format, name: name.normalize(), public_key, p2p }));
}

export function describeNode(name: string, p2p: string[], key: SigningKey): Description {
  const facts = { format: FILE_FORMAT, name, public_key: key.publicKey, p2p } as const;
  return parseWith(descriptionSchema, { ...facts, signature: key.sign(hashOf(facts)) }, 'USAGE', 'The description');
}

export async function readDescription(path: string): Promise<Description> {
  const description = await readVersionedFile(path, descriptionSchema, 'BAD_DESCRIPTION');
  if (sodiumVerify(description.public_key, hashOf(description), description.signature))
    return { ...description, name: description.name.normalize() };
  const message = `${path} was changed after it was made.`;
  throw badFile('BAD_DESCRIPTION', message);
}

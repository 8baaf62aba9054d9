import {
  blockHash,
  quorumOf,
  validatorsHash,
  voteHash,
  type Certificate,
  type CertifiedHeader,
  type ValidatorChange,
  type VoteType,
} from './block.js';
import { protocolError } from '../error-codes.js';
import type { Hash } from '../encoding/hash.js';
import type { Validator } from '../encoding/schemas.js';
import type { Verifier } from '../keys/signatures.js';

/** What a reader already trusts. */
export interface Trust {
  chainId: Hash;
  validators: readonly Validator[];
  verify: Verifier;
}

/** Every signature must count: none from a stranger, none twice, none false. Throws INVALID_PROOF. */
export function checkCertificate(trust: Trust, type: VoteType, certificate: Certificate): void {
  const { height, round, block_hash, signatures } = certificate;
  const fail = (cause: string): Error => protocolError('INVALID_PROOF', `The certificate of block ${height} ${cause}.`);
  const quorum = quorumOf(trust.validators.length);
  if (signatures.length < quorum) throw fail(`has ${signatures.length} signatures and needs ${quorum}`);
  const unheard = new Set(trust.validators.map(({ public_key }) => public_key));
  const hash = voteHash(trust.chainId, { type, height, round, block_hash });
  for (const { public_key, signature } of signatures) {
    if (!unheard.delete(public_key)) throw fail(`counts ${public_key}, which is no validator or is counted twice`);
    if (!trust.verify(public_key, hash, signature)) throw fail(`has a false signature of ${public_key}`);
  }
}

/** Checks that the trusted validators made this header final. */
export function checkCertifiedHeader(trust: Trust, { header, certificate }: CertifiedHeader): void {
  const fail = (cause: string): Error => protocolError('INVALID_PROOF', `Block ${header.height} ${cause}.`);
  if (header.chain_id !== trust.chainId) throw fail('belongs to another chain');
  if (header.validators_hash !== validatorsHash(trust.validators)) throw fail('names other validators');
  if (certificate.height !== header.height || certificate.block_hash !== blockHash(header)) {
    throw fail('is not the block that its certificate is for');
  }
  checkCertificate(trust, 'precommit', certificate);
}

/** Carries trust across changes of validators, given oldest first. */
export function followValidatorChanges(trust: Trust, changes: readonly ValidatorChange[]): Trust {
  let height = 0;
  for (const change of changes) {
    checkCertifiedHeader(trust, change);
    const { header, validators } = change;
    if (header.height <= height || header.next_validators_hash !== validatorsHash(validators)) {
      throw protocolError('INVALID_PROOF', `Block ${header.height} does not hand over to the validators given for it.`);
    }
    height = header.height;
    trust = { ...trust, validators };
  }
  return trust;
}

import type { Address } from '../../protocol/keys/address.js';
import type { Member } from '../../protocol/encoding/schemas.js';

/** Whoever is named as both is an issuer. */
export function membersOf(members: Address[], issuers: Address[]): Member[] {
  return [...new Set([...members, ...issuers])].map((address) => ({ address, may_issue: issuers.includes(address) }));
}

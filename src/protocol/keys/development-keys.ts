// Keys that everybody knows. Only a development chain accepts them.
import type { Address } from './address.js';
import { domainHash } from '../encoding/hash.js';

/** Written out, so that knowing them costs no curve arithmetic at start-up. `bank` issues the first assets. */
export const DEVELOPMENT_ADDRESSES = {
  alice: 'stp1ahqxqqat4g9237vzmzkxfrwlgdnp8fc23wgnw0qvgq2x29hnphwsrjsecc',
  bob: 'stp1nn5awra58kj4txq60y7l7th79khq2y42lmrayjts27pddc5m7v7q9gsgy0',
  carol: 'stp1805dv9c4mg36qxz08psukxgwkg7pm4pcn5e4ymc8djr59jvhl9wqk8vmgz',
  dave: 'stp1w36utkn37q9krlfqg9xafaxh80tkh6y2lm5mxa6cgt9dmyeh28tq240wfp',
  bank: 'stp1s2zg9vlwqu3cam30h0fgysupea2g7yuj0afl4q390wlnm8x4agysp3d2dg',
} as const satisfies Record<string, Address>;

export type DevelopmentAccount = keyof typeof DEVELOPMENT_ADDRESSES;

const ADDRESSES = new Set<Address>(Object.values(DEVELOPMENT_ADDRESSES));

export function developmentSecretKey(name: DevelopmentAccount): string {
  return domainHash('development-key', name);
}

export function isDevelopmentAddress(address: Address): boolean {
  return ADDRESSES.has(address);
}

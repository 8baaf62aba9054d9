import type { Address } from '../../protocol/keys/address.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { ActionName } from '../../protocol/requests/request.js';
import type { Argument, Value } from '../../protocol/values/value.js';
import type { Calendar } from '../../protocol/values/zone.js';
import type { AssetOrigin } from './asset-origin.js';

export interface SignerFacts {
  address: Address;
  roles: string[];
  /** Invalid: the message was changed after it was signed, or the signature is false. */
  signature: 'valid' | 'missing' | 'invalid';
}

export interface ContractFacts {
  id: Hash;
  /** `not_attached`: the file does not carry the code that the message names. */
  verdict: 'matches' | 'no_source' | 'differs' | 'newer_compiler' | 'not_attached';
  /** Both are given only where the source compiles to the bytecode that will run. */
  name: string | null;
  source: string | null;
}

export interface TermFacts {
  name: string;
  /** As it stands in the message. Null where the contract's default applies, or nothing is given. */
  given: Argument | null;
  /** As the contract will read it. Null where that is not known, or it cannot. */
  reads_as: Value | null;
  /** For a person, with its unit: `2 hours`. */
  text: string;
  /** Why the contract would refuse it. */
  problem?: string;
}

export interface DeadlineFacts {
  obligation: string;
  /** Of a series, the first. Null where it depends on when the agreement is submitted. */
  due: number | null;
  /** In the source. */
  line: number | null;
  /** One sentence. */
  text: string;
}

export interface AssetFacts {
  /** The contract's assets and `function.parameter`s that hold it. */
  holders: string[];
  symbol: string;
  /** From the attachments. Nothing that is signed vouches for it. */
  claimed_decimals: number | null;
}

export interface PaymentFacts {
  name: string;
  amount: string;
  /** Null where the file does not show it. The contract takes no other asset than the one agreed on. */
  asset: string | null;
  seals: Hash[];
  /** In place of seals: the payment from whose change it is taken. */
  change_of?: string;
}

/** `summary`, `text`, `problem` and `concerns` are safe to print. All other text is a stranger's. */
export interface RequestFacts {
  request_id: Hash;
  chain_id: string;
  action: ActionName;
  /** One sentence. */
  summary: string;
  /** In milliseconds of chain time. */
  expires: number;
  /** Whoever must sign, and whoever has. Governance lists only the latter. */
  signers: SignerFacts[];
  contract?: ContractFacts;
  parties: Record<string, Address>;
  /** Of the agreement. Without one, dates are counted in UTC. A rule that is not its zone's is among the `concerns`. */
  calendar?: Calendar;
  /** Where the contract will not count on that calendar as its source reads. It is safe to print. */
  calendar_note?: string;
  /** Those that an agreement itself sets, if it sets any. */
  deadlines?: DeadlineFacts[];
  /** An agreement's terms, or a call's arguments. */
  terms: TermFacts[];
  assets: AssetFacts[];
  /** One for each symbol in `assets`: who issued it, and whether more can be minted. */
  asset_origins: AssetOrigin[];
  payments: PaymentFacts[];
  /** What to know before signing, in whole sentences. */
  concerns: string[];
}

/** Whether what a party was shown is what will run. Bytecode with no source hides nothing. */
export function isSafeToAgree(verdict: ContractFacts['verdict'] | undefined): verdict is 'matches' | 'no_source' {
  return verdict === 'matches' || verdict === 'no_source';
}

/** Apart from `concerns`, because it takes a clock. */
export function overdueConcerns({ deadlines = [] }: RequestFacts, nowMs: number): string[] {
  const isOverdue = deadlines.some(({ due }) => due !== null && due <= nowMs);
  return isOverdue
    ? ['A deadline that the agreement sets has passed already, so it runs as soon as the agreement is made.']
    : [];
}

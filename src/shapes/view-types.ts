// What readers are shown. The API sends these as they are, so a member that is released stays.
import type { Address, PublicKey } from '../protocol/keys/address.js';
import type { Certificate, Header } from '../protocol/blocks/block.js';
import type { ContractCode, ContractMetadata } from '../protocol/requests/contract.js';
import type { Effect, Entry, Firing, SealReason } from '../protocol/blocks/entries.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Actions } from '../protocol/requests/request.js';
import type { AssetKind, DeclaredType } from '../protocol/values/value.js';
import type { OpenClause } from '../svm/explain/open-clauses.js';

/** With the height of the block whose state was read. */
export type AtHeight<View> = View & { height: number };

export interface Page<Item> {
  items: Item[];
  /** The `cursor` of the next page. A page may be short, or empty, and still have a next. */
  next: string | null;
  height: number;
}

export interface Holding {
  /** The asset's symbol. */
  asset: string;
  /** With all of the asset's decimals. */
  amount: string;
}

export interface SealView extends Holding {
  id: Hash;
}

export interface AccountView {
  address: Address;
  /** By symbol, for each asset of which it has a seal. */
  balances: Record<string, string>;
  /** By asset, largest first. Of very many, only the largest. */
  seals: SealView[];
  seal_count: number;
}

export interface AssetView extends AssetKind {
  issuer: Address;
  mintable: boolean;
  supply: string;
}

export interface ContractSummary {
  contract_id: Hash;
  /** What the first deployer called it. Like the rest of the metadata, it is no part of the id. */
  name: string | null;
  metadata: ContractMetadata;
  deployer: Address;
  deployed: { height: number; time: number; request_id: Hash };
}

export interface ContractView extends ContractSummary, ContractCode {}

export interface InstanceSummary {
  instance_id: Hash;
  contract_id: Hash;
  contract_name: string | null;
  state: string;
  /** How long its history is. */
  step: number;
  agreed_height: number;
  parties: Record<string, Address>;
  /** Each of the contract's assets, also the empty ones. */
  assets: Record<string, Holding>;
  /** The roles that may call something in this state. */
  waiting_for: string[];
  /** When the earliest deadline that can still run is due. */
  next_deadline: number | null;
}

export interface DeadlineView {
  obligation: string;
  due: number;
  /** `due` in ISO 8601. */
  at: string;
  /** It runs only if the instance is then in the state `from`. */
  from: string;
  to: string;
  /** In the source. */
  line: number | null;
  /** False once no clause leads to `from` any more. It is still listed until it is due, and then dropped. */
  can_run: boolean;
  /** What becomes of it if no party calls anything before then. */
  if_nobody_acts: Pick<Firing, 'status' | 'effects' | 'error'>;
}

/** A receipt or firing, with the arguments that an agreement or call was given. */
export type HistoryEntry = Entry & Pick<Actions['call'], 'arguments'>;

export interface InstanceView extends InstanceSummary {
  /** The chain time at which it was read. */
  time: number;
  /** In canonical text. A field that has no value yet is absent. */
  fields: Record<string, string>;
  /** Of every field: its value's type, or the declared one while it has none. */
  field_types: Record<string, DeclaredType>;
  /** By asset's name and by `function.parameter`. */
  asset_kinds: Record<string, AssetKind>;
  /** In the order in which they would be settled. */
  deadlines: DeadlineView[];
  /** What may be called now: one entry for each function and role. */
  next: OpenClause[];
  /** The latest steps, oldest first. It is whole if it is `step` long. */
  history: HistoryEntry[];
}

export interface BlockSummary {
  height: number;
  time: number;
  state_hash: Hash;
  hash: Hash;
  /** Null at height 0, which stands for the genesis. */
  proposer: PublicKey | null;
  /** Null for the block whose state a node began from: it has the header alone. */
  entry_count: number | null;
}

export interface BlockView extends BlockSummary {
  header: Header | null;
  certificate: Certificate | null;
  entries: Entry[];
}

export interface SealOrigin extends SealView {
  owner: Address;
  origin: SealReason | Extract<Effect['type'], 'payment'> | 'genesis';
  height: number;
  time: number;
  request_id?: Hash;
  instance_id?: Hash;
  /** The seals whose value went into it. For a payment, all that the instance had been paid in that asset by then. */
  from: Hash[];
}

export interface SealTrace {
  /** The seal that was asked for, then those that it came from, back to those that were issued. */
  seals: SealOrigin[];
  /** Seals that are named in a `from` and were not followed. */
  untraced: Hash[];
}

/** What an id stands for. An agreement's request id is also its instance's, and counts as that. */
export interface Identified {
  kind: 'instance' | 'contract' | 'request' | 'seal';
  id: Hash;
}

// What a client can do. `createClient` makes one.
import type { ProvenRecord } from '../shapes/proofs.js';
import type { RequestStatus } from '../shapes/entries.js';
import type { Status } from '../shapes/status.js';
import type * as View from '../shapes/views.js';
import type { Address } from '../protocol/keys/address.js';
import type { Receipt } from '../protocol/blocks/entries.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Envelope } from '../protocol/requests/request.js';
import type { AgreeParameters, InstanceReceipt, PrepareAgreementParameters } from './actions/agree.js';
import type { CallParameters, PrepareCallParameters } from './actions/call.js';
import type { DeployParameters, DeployReceipt, PrepareDeployParameters } from './actions/deploy.js';
import type { FaucetParameters } from './actions/faucet.js';
import type { GovernParameters } from './actions/govern.js';
import type { IssueParameters } from './actions/issue.js';
import type { MergeParameters, PrepareMergeParameters } from './actions/merge.js';
import type { MintParameters } from './actions/mint.js';
import type { PrepareParameters } from './actions/prepare.js';
import type { Simulation } from './actions/simulate.js';
import type { WaitOptions } from './actions/submit.js';
import type { SubscribeParameters, Subscription } from './actions/subscribe.js';
import type { WarpParameters, WarpReceipt } from './actions/warp.js';
import type { PageOptions } from './pages.js';
import type { ExportOptions } from './proofs/record-progress.js';
import type { RequestFile } from './request-file.js';

export type AssetFilter = PageOptions & { issuer?: Address };
export type ContractFilter = PageOptions & { deployer?: Address; name?: string };
export type InstanceFilter = PageOptions & { party?: Address; contract?: string; state?: string };

/** An id may be a unique prefix. A write resolves with its applied receipt, or throws one of the client's errors. */
export interface Client {
  /** Undefined until a node has answered, unless it was given. */
  readonly chainId: Hash | undefined;
  /** The highest block that this client has seen. It reads no older state. */
  readonly height: number;

  /** Of the node that answers, even if it lags. */
  status(): Promise<Status>;
  genesis(): Promise<Genesis>;
  block(height: number | 'latest'): Promise<View.BlockView>;
  /** Newest first. */
  blocks(page?: PageOptions): Promise<View.Page<View.BlockSummary>>;
  /** Balances and seals, checked against a certificate. */
  account(address: Address): Promise<View.AtHeight<View.AccountView>>;
  /** Its issuer and supply, checked against a certificate. */
  asset(symbol: string): Promise<View.AtHeight<View.AssetView>>;
  assets(filter?: AssetFilter): Promise<View.Page<View.AssetView>>;
  contract(id: string): Promise<View.AtHeight<View.ContractView>>;
  contracts(filter?: ContractFilter): Promise<View.Page<View.ContractSummary>>;
  instance(id: string): Promise<View.AtHeight<View.InstanceView>>;
  /** Newest first. */
  instances(filter?: InstanceFilter): Promise<View.Page<View.InstanceSummary>>;
  /** Oldest first. */
  history(instance: string, page?: PageOptions): Promise<View.Page<View.HistoryEntry>>;
  /** Where a request stands. A failed receipt is given, not thrown. */
  requestStatus(id: string): Promise<RequestStatus>;
  lookUp(id: string): Promise<View.AtHeight<View.Identified>>;
  /** Follows a seal back to where its value was issued. */
  traceSeal(id: Hash): Promise<View.SealTrace>;
  /** An instance's whole record with its proofs, for `verifyRecord`. */
  exportRecord(instance: string, options?: ExportOptions): Promise<ProvenRecord>;
  /** Events that resume after a break, with no gap and no repeat. */
  subscribe(parameters?: SubscribeParameters): Promise<Subscription>;

  deploy(parameters: DeployParameters): Promise<DeployReceipt>;
  /** Refuses a contract whose deployed source does not compile to its bytecode. */
  agree(parameters: AgreeParameters): Promise<InstanceReceipt>;
  /** Picks the seals for its payments. */
  call(parameters: CallParameters): Promise<InstanceReceipt>;
  issue(parameters: IssueParameters): Promise<Receipt>;
  mint(parameters: MintParameters): Promise<Receipt>;
  merge(parameters: MergeParameters): Promise<Receipt>;
  govern(parameters: GovernParameters): Promise<Receipt>;
  faucet(parameters: FaucetParameters): Promise<Receipt>;
  /** Resolves once the deadlines that it made due have been settled. */
  warp(parameters: WarpParameters): Promise<WarpReceipt>;

  /** These write an unsigned request, for `signRequest`. */
  prepare(parameters: PrepareParameters): Promise<RequestFile>;
  prepareDeploy(parameters: PrepareDeployParameters): Promise<RequestFile>;
  prepareAgreement(parameters: PrepareAgreementParameters): Promise<RequestFile>;
  prepareCall(parameters: PrepareCallParameters): Promise<RequestFile>;
  prepareMerge(parameters: PrepareMergeParameters): Promise<RequestFile>;
  /** Fetches what `describeRequest` needs, for a request that came without its attachments. */
  attach(request: Envelope): Promise<RequestFile>;
  /** A dry run. A failure is in its receipt, and is not thrown. */
  simulate(request: Pick<Envelope, 'message'>): Promise<Simulation>;
  /** Safe to repeat: a request takes effect once. */
  submit(request: Envelope, options?: WaitOptions): Promise<Receipt>;
  /** Gives the request's id as soon as a node has taken it. */
  send(request: Envelope): Promise<Hash>;
  wait(requestId: string, options?: WaitOptions): Promise<Receipt>;
}

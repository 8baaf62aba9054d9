import type { ProvenRecord } from '../ledger/views/proofs.js';
import type * as View from '../shapes/view-types.js';
import type { NodeStatus, RequestStatus } from '../node/service.js';
import type { Address } from '../protocol/keys/address.js';
import type { Receipt } from '../protocol/blocks/entries.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Envelope } from '../protocol/requests/request.js';
import {
  agree,
  prepareAgreement,
  type AgreeParameters,
  type InstanceReceipt,
  type PrepareAgreementParameters,
} from './actions/agree.js';
import { attach } from './actions/attach.js';
import { call, prepareCall, type CallParameters, type PrepareCallParameters } from './actions/call.js';
import {
  deploy,
  prepareDeploy,
  type DeployParameters,
  type DeployReceipt,
  type PrepareDeployParameters,
} from './actions/deploy.js';
import { exportRecord } from './actions/export-record.js';
import { faucet, type FaucetParameters } from './actions/faucet.js';
import { govern, type GovernParameters } from './actions/govern.js';
import { issue, type IssueParameters } from './actions/issue.js';
import { merge, prepareMerge, type MergeParameters, type PrepareMergeParameters } from './actions/merge.js';
import { mint, type MintParameters } from './actions/mint.js';
import { prepare, type PrepareParameters } from './actions/prepare.js';
import { getAccount, getAsset, getContract, getGenesis, getInstance, idInPath } from './actions/queries.js';
import { simulate, type Simulation } from './actions/simulate.js';
import { getRequest, send, submit, wait, type WaitOptions } from './actions/submit.js';
import { subscribe, type SubscribeParameters, type Subscription } from './actions/subscribe.js';
import { traceSeal } from './actions/trace-seal.js';
import { warp, type WarpParameters, type WarpReceipt } from './actions/warp.js';
import { Connection, type ClientOptions } from './connection/connection.js';
import { asClientError } from './errors.js';
import { check, checkParameters, RULES, type PARAMETERS } from './parameters.js';
import type { RecordOptions } from './proofs/record-progress.js';
import type { RequestFile } from './request-file.js';

export type Status = NodeStatus & { p2p: string[] };

export type PageOptions = {
  limit?: number;
  /** The `next` of the page before. */
  cursor?: string;
};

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
  exportRecord(instance: string, options?: RecordOptions): Promise<ProvenRecord>;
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

/** Checks one argument of a method. */
type Guard = (argument: unknown) => void;

const named =
  (method: keyof typeof PARAMETERS): Guard =>
  (parameters) =>
    checkParameters(method, parameters);
const single =
  (kind: keyof typeof RULES): Guard =>
  (value) =>
    check(`The ${kind}`, value, RULES[kind]);

/**
 * @example
 * const client = createClient({ nodes: ['http://127.0.0.1:7400', 'http://127.0.0.1:7401'] });
 */
export function createClient(options: ClientOptions): Client {
  checkParameters('createClient', options);
  const connection = new Connection(options);
  const bound =
    <Given extends unknown[], Result>(
      action: (connection: Connection, ...given: Given) => Promise<Result>,
      ...guards: Guard[]
    ) =>
    async (...given: Given): Promise<Result> => {
      try {
        guards.forEach((guard, index) => guard(given[index]));
        return await action(connection, ...given);
      } catch (error) {
        throw asClientError(error);
      }
    };
  return {
    get chainId() {
      return connection.seen.chainId;
    },
    get height() {
      return connection.seen.height;
    },
    status: () => connection.ask('/v1/status', { anyHeight: true }),
    genesis: bound(getGenesis),
    block: bound((_, height) => connection.ask(`/v1/blocks/${height}`), single('height')),
    blocks: (query) => connection.ask('/v1/blocks', { query }),
    account: bound(getAccount, single('address')),
    asset: bound(getAsset, single('symbol')),
    assets: (query) => connection.ask('/v1/assets', { query }),
    contract: bound(getContract),
    contracts: (query) => connection.ask('/v1/contracts', { query }),
    instance: bound(getInstance),
    instances: (query) => connection.ask('/v1/instances', { query }),
    history: async (id, query) => connection.ask(`/v1/instances/${idInPath(id)}/history`, { query }),
    requestStatus: bound(getRequest),
    lookUp: async (id) => connection.ask(`/v1/ids/${idInPath(id)}`),
    traceSeal: bound(traceSeal),
    exportRecord: bound(exportRecord),
    subscribe: bound(subscribe, named('subscribe')),
    deploy: bound(deploy, named('deploy')),
    agree: bound(agree, named('agree')),
    call: bound(call, named('call')),
    issue: bound(issue, named('issue')),
    mint: bound(mint, named('mint')),
    merge: bound(merge, named('merge')),
    govern: bound(govern, named('govern')),
    faucet: bound(faucet, named('faucet')),
    warp: bound(warp, named('warp')),
    prepare: bound(prepare, named('prepare')),
    prepareDeploy: bound(prepareDeploy, named('prepareDeploy')),
    prepareAgreement: bound(prepareAgreement, named('prepareAgreement')),
    prepareCall: bound(prepareCall, named('prepareCall')),
    prepareMerge: bound(prepareMerge, named('prepareMerge')),
    attach: bound(attach, single('request')),
    simulate: bound(simulate, single('request')),
    submit: bound(submit, single('request'), named('submit')),
    send: bound(send, single('request')),
    wait: bound(wait, single('id'), named('wait')),
  };
}

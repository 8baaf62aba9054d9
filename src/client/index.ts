// `stipula-network/client`. Whatever is exported here stays for good.
//
// This folder is the SDK, for Node and browsers alike. The command and the page are built on it.
// Promises: by default, receipts and balances are proved from the chain's id. Other views are the node's word.
// Relies on: the ledger to apply a request at most once, which makes it safe to send again through another node.
export { createClient } from './client.js';
export type { AssetFilter, Client, ContractFilter, InstanceFilter } from './interface.js';
export type { Status } from '../shapes/status.js';
export type { PageOptions } from './pages.js';
export type { ClientOptions } from './connection/connection.js';
export type { HeightStore } from './connection/seen-chain.js';
export { FailedError, OutcomeUnknownError, RefusedError, UnavailableError } from './errors.js';
export { StipulaError } from '../protocol/errors.js';

export { addressOf, developmentSigner, generateSecretKey, keySigner, type Signer } from './signer.js';
export { isAddress, type Address } from '../protocol/keys/address.js';
export { DEVELOPMENT_ADDRESSES } from '../protocol/keys/development-keys.js';

export { compile, type CompileOptions, type CompileResult } from './compile.js';
export type { Artifact } from '../language/emit/artifact.js';
export type { Diagnostic } from '../language/diagnostic.js';

export { readRequestFile, type RequestFile } from './request-file.js';
export { signRequest } from './signer.js';
export { missingSigners, requestId, type Action, type Message } from '../protocol/requests/request.js';
export { describeRequest, verifyRecord } from './offline.js';
export type { AssetOrigin } from './describe/asset-origin.js';
export type { ExportOptions, RecordOptions, RecordProgress } from './proofs/record-progress.js';
export type { RequestFacts } from './describe/request-facts.js';
export { describeDeadline, describeEffect, describeEntry, describeValue, type Names } from './describe/plain-words.js';
export { describeCalendar } from './describe/calendar-words.js';
export { toICalendar } from './describe/icalendar.js';
export type { Calendar } from '../protocol/values/zone.js';

export type { AgreeParameters, InstanceReceipt, PrepareAgreementParameters } from './actions/agree.js';
export type { CallParameters, PrepareCallParameters } from './actions/call.js';
export type { DeployParameters, DeployReceipt, PrepareDeployParameters } from './actions/deploy.js';
export type { FaucetParameters } from './actions/faucet.js';
export type { GovernParameters } from './actions/govern.js';
export type { IssueParameters } from './actions/issue.js';
export type { MergeParameters, PrepareMergeParameters } from './actions/merge.js';
export type { MintParameters } from './actions/mint.js';
export type { PrepareParameters } from './actions/prepare.js';
export type { Simulation } from './actions/simulate.js';
export type { ChainEvent, SubscribeParameters, Subscription } from './actions/subscribe.js';
export type { WarpParameters, WarpReceipt } from './actions/warp.js';

export type { ProvenRecord } from '../shapes/proofs.js';
export type {
  AccountView,
  AssetView,
  BlockSummary,
  BlockView,
  ContractSummary,
  ContractView,
  DeadlineView,
  HistoryEntry,
  InstanceSummary,
  InstanceView,
  Page,
  SealTrace,
  SeriesView,
} from '../shapes/views.js';
export type { RequestStatus } from '../shapes/entries.js';
export type { Effect, Entry, Firing, Receipt } from '../protocol/blocks/entries.js';

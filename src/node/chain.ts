import { BlockExecution, checkProtocolVersion } from '../ledger/block-execution.js';
import { nextDeadlineMs, protocolVersionAt, readChain, readValidators } from '../ledger/records.js';
import type { PublicKey } from '../protocol/keys/address.js';
import {
  validatorsHash,
  type Block,
  type Certificate,
  type CertifiedHeader,
  type Header,
} from '../protocol/blocks/block.js';
import { HaltError, messageOf } from '../protocol/errors.js';
import { listRoot } from '../protocol/encoding/merkle-list.js';
import type { Request } from '../protocol/requests/request.js';
import type { Validator } from '../protocol/encoding/schemas.js';
import { rulesOf, type Rules } from '../protocol/rules.js';
import { STATE_KEYS, type ChainRecord } from '../protocol/state/state.js';
import { WAY_BACK } from '../storage/error-codes.js';
import type { ExecutedBlock, Store } from '../storage/store.js';
import { haltError, nodeError } from './error-codes.js';
import { ForkError, type Fork } from './fork.js';

/** Executing this request threw, which is a bug. The request must be evicted, and the block that holds it refused. */
export class PoisonedRequest extends Error {
  constructor(
    readonly request: Request,
    cause: unknown,
  ) {
    super(`Executing request ${request.id} threw: ${messageOf(cause)}`, { cause });
  }
}

/** What the next block needs to know of the state. */
interface Tip {
  stateHash: string;
  validators: Validator[];
  validatorKeys: PublicKey[];
  record: ChainRecord;
  nextDeadlineMs: number | undefined;
}

interface Building {
  /** Where the rules allow it. Otherwise there is no block if nothing happens in it. */
  mayBeEmpty?: boolean;
  onIncluded?: (request: Request, work: number) => void;
  /** Requests that may be waiting behind deadlines. They are looked at only if the last block left some. */
  waiting?: Iterable<Request>;
}

/** Makes, checks and commits the next block. It leaves signatures, certificates and the wall clock to its caller. */
export class Chain {
  private cachedTip: Tip | undefined;

  constructor(readonly store: Store) {}

  /** Those who sign the next block. */
  get validators(): readonly Validator[] {
    return this.tip.validators;
  }

  get validatorKeys(): readonly PublicKey[] {
    return this.tip.validatorKeys;
  }

  isValidator(key: PublicKey): boolean {
    return this.tip.validatorKeys.includes(key);
  }

  /** In chain time. */
  get nextDeadlineMs(): number | undefined {
    return this.tip.nextDeadlineMs;
  }

  /** Chain time minus real time. */
  get warpMs(): number {
    return this.tip.record.warp_ms;
  }

  /** Of the next block. */
  get protocolVersion(): number {
    return protocolVersionAt(this.tip.record, this.store.head.height + 1);
  }

  /** A change of rules that governance has set for a later height. */
  get upgrade(): ChainRecord['upgrade'] {
    return this.tip.record.upgrade;
  }

  /** The time that a block made now would carry. */
  timeAt(clockMs: number): number {
    return Math.max(this.store.head.time, clockMs + this.warpMs);
  }

  /** Throws a `HaltError` if the next block has rules that this release does not know. */
  checkProtocolVersion(): void {
    checkProtocolVersion(this.protocolVersion, this.store.head.height + 1);
  }

  /** Of the last block. Until one has committed under new rules, too few validators may know them. */
  get rules(): Rules {
    return rulesOf(this.tip.record.protocol_version);
  }

  /** Takes candidates in order while they fit, and passes over those it may not include. */
  build(
    candidates: Iterable<Request>,
    time: number,
    proposer: PublicKey,
    { mayBeEmpty = false, onIncluded, waiting = [] }: Building = {},
  ): ExecutedBlock | undefined {
    const execution = this.begin(time);
    const hasBacklog = this.rules.defersDeadlines && (this.nextDeadlineMs ?? Infinity) <= this.store.head.time;
    const awaited = execution.fireDeadlines(hasBacklog ? execution.awaitedBy(waiting) : []);
    const requests: Request[] = [];
    for (const request of candidates) {
      if (execution.full) break;
      if (execution.refusal(request)) continue;
      include(execution, request);
      requests.push(request);
      onIncluded?.(request, execution.workByRequest.at(-1) ?? 0);
    }
    return this.seal(execution, requests, { time, proposer, awaited }, mayBeEmpty);
  }

  /** Throws INVALID_BLOCK for one that breaks a rule, and STATE_MISMATCH where this node's results are not its header's. */
  execute({ header, requests }: Block): ExecutedBlock {
    const { head } = this.store;
    const invalid = (cause: string): Error => nodeError('INVALID_BLOCK', `Block ${header.height} ${cause}`);
    if (header.height !== head.height + 1 || header.parent !== head.blockHash)
      throw invalid('does not extend the head.');
    if (header.time < head.time) throw invalid('is older than its parent.');
    if (!this.isValidator(header.proposer)) throw invalid('was not made by a validator.');

    const execution = this.begin(header.time, header.protocol_version);
    const { awaited } = header;
    if (awaited && !this.rules.defersDeadlines) throw invalid('names instances as awaited before the rules allow it.');
    if (execution.fireDeadlines(awaited).length !== (awaited?.length ?? 0))
      throw invalid('names an instance as awaited that has no deadline due.');
    for (const request of requests) {
      if (execution.full) throw invalid('is over the limits of a block.');
      const refusal = execution.refusal(request);
      if (refusal) throw invalid(`may not include request ${request.id}: ${refusal.message}`);
      include(execution, request);
    }
    const executed = this.seal(execution, requests, header, true);
    if (!executed) throw invalid('is empty.');
    const own = executed.header;
    const members = ['requests_root', 'state_hash', ...Object.keys(own)] as (keyof Header)[];
    const differing = members.find((member) => own[member] !== header[member]);
    if (differing) {
      const message = `Block ${header.height} has the ${differing} ${String(header[differing])}, but this node gets ${String(own[differing])}.`;
      throw nodeError('STATE_MISMATCH', message);
    }
    return executed;
  }

  /** For the next block, as a quorum has certified it. */
  forkWith(theirs: CertifiedHeader): Fork | undefined {
    const { blockHash, certified: ours } = this.store.head;
    return ours && theirs.header.parent !== blockHash ? { ours, theirs } : undefined;
  }

  /** If this node cannot follow a block that a quorum vouches for, it must stop. Short of a fork, the fault is its own. */
  executeCertified(block: Block, certificate: Certificate): ExecutedBlock {
    const fork = this.forkWith({ header: block.header, certificate });
    if (fork) throw new ForkError(fork);
    try {
      return this.execute(block);
    } catch (error) {
      if (error instanceof HaltError) throw error;
      const message = `This node disagrees with the validators at height ${block.header.height}. ${messageOf(error)}`;
      throw haltError('STATE_MISMATCH', `${message} ${WAY_BACK}`, error);
    }
  }

  /** The head moves at once; the promise resolves when the block is on the disk. */
  commit(block: ExecutedBlock, certificate: Certificate): Promise<void> {
    return this.store.commit(block, certificate);
  }

  private get tip(): Tip {
    const { stateHash } = this.store.head;
    if (this.cachedTip?.stateHash !== stateHash) {
      const tip = this.readTip();
      this.cachedTip = { ...tip, stateHash, validatorKeys: tip.validators.map(({ public_key }) => public_key) };
    }
    return this.cachedTip;
  }

  private readTip(): Omit<Tip, 'stateHash' | 'validatorKeys'> {
    const { state, genesis, chainId, importing } = this.store;
    if (!importing)
      return { validators: readValidators(state), record: readChain(state), nextDeadlineMs: nextDeadlineMs(state) };
    // The head is still the genesis, whose state is being overwritten.
    const record = { chain_id: chainId, protocol_version: genesis.protocol_version, warp_ms: 0 };
    return { validators: genesis.validators, record, nextDeadlineMs: undefined };
  }

  private begin(time: number, statedVersion?: number): BlockExecution {
    const { state, genesis, head } = this.store;
    return new BlockExecution(state, genesis, { height: head.height + 1, time, statedVersion });
  }

  private seal(
    execution: BlockExecution,
    requests: Request[],
    { time, proposer, awaited }: Pick<Header, 'time' | 'proposer' | 'awaited'>,
    mayBeEmpty: boolean,
  ): ExecutedBlock | undefined {
    const { writes, entries, work, steps } = execution.finish();
    if (entries.length === 0 && !(mayBeEmpty && execution.rules.allowsEmptyBlocks)) return undefined;
    const { head, chainId } = this.store;
    const state = this.store.prepare(writes);
    const changed = writes.get(STATE_KEYS.validators);
    const validators_hash = validatorsHash(this.validators);
    const header: Header = {
      chain_id: chainId,
      protocol_version: execution.protocolVersion,
      height: head.height + 1,
      parent: head.blockHash,
      time,
      proposer,
      requests_root: requestsRoot(requests),
      receipts_root: listRoot(entries.map(({ hash }) => hash)),
      validators_hash,
      next_validators_hash: changed ? validatorsHash(JSON.parse(changed) as Validator[]) : validators_hash,
      state_hash: state.root,
      ...(awaited?.length ? { awaited } : {}),
    };
    return { header, requests, entries, work, steps, state };
  }
}

export function requestsRoot(requests: readonly Pick<Request, 'envelopeHash'>[]): string {
  return listRoot(requests.map(({ envelopeHash }) => envelopeHash));
}

function include(execution: BlockExecution, request: Request): void {
  try {
    execution.include(request);
  } catch (error) {
    throw error instanceof HaltError ? error : new PoisonedRequest(request, error);
  }
}

// The ledger: from a state and a block to writes and entries.
// Promises: the same state and block give the same bytes on every machine; a request takes effect whole or not at all;
// for each asset, seals and holdings add up to the supply. Only a `StipulaError` becomes a failed receipt.
// Relies on: the caller to have checked the requests' shapes and signatures, and to store the writes all together.
import { encodeEntry, type Effect, type EncodedEntry, type Receipt } from '../protocol/blocks/entries.js';
import { HaltError, invariant, refusalOf, StipulaError } from '../protocol/errors.js';
import { PROTOCOL_VERSION, type Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { LIMITS } from '../protocol/limits.js';
import type { Request } from '../protocol/requests/request.js';
import { rulesOf, type Rules } from '../protocol/rules.js';
import {
  STATE_KEYS,
  timeAndId,
  type InstanceRecord,
  type StateReader,
  type StateWrites,
} from '../protocol/state/state.js';
import { checkAdmission } from './admission.js';
import { faucet, issue, merge, mint } from './assets.js';
import type { BlockContext } from './context.js';
import { agree, call, deadlinesFirst, type Attempt } from './contracts.js';
import { settle, type Allowance } from './deadlines.js';
import { deploy } from './deploy.js';
import { Draft } from './draft.js';
import { settleInOrder, settleInTurns, type Settler } from './due-deadlines.js';
import { ledgerError } from './error-codes.js';
import { govern } from './governance.js';
import { OpenInstance } from './instance.js';
import { Purse } from './purse.js';
import { protocolVersionAt, readChain } from './records.js';
import { warp } from './warp.js';
import { WORK, WorkMeter } from './work.js';

export interface BlockPosition {
  height: number;
  time: number;
  /** See `BlockContext`. */
  unsigned?: boolean;
  /** For a block that is already made: the version in its header. See `protocolVersionAt`. */
  statedVersion?: number;
}

export interface BlockResult {
  writes: StateWrites;
  entries: EncodedEntry[];
  /** The steps that each request used, in order, with the deadlines settled because of it. No hash covers this. */
  work: number[];
  /** Those of the whole block, as far as they counted towards its limit. */
  steps: number;
}

/** More than a block can add, so that expired ids cannot pile up. */
const FORGOTTEN_PER_REQUEST = 2;

/**
 * One block, executed over the state before it, which stays as it is: `fireDeadlines`, then `include` for each request,
 * then `finish`. If anything but a refusal is thrown, the execution is spoiled and must be thrown away.
 */
export class BlockExecution {
  readonly protocolVersion: number;
  readonly rules: Rules;
  private readonly block: BlockContext;
  private readonly draft: Draft;
  private readonly entries: EncodedEntry[] = [];
  private readonly included = new Set<Hash>();
  readonly workByRequest: number[] = [];
  /** Instances whose calls wait for a later block. */
  private readonly backlogged = new Set<Hash>();
  /** Those whose backlog has been tried and was light. */
  private readonly foundLight = new Set<Hash>();
  /** Spares `include` the parsing of the record that `refusal` has just looked at. */
  private peeked: { text: string; record: InstanceRecord } | undefined;
  private bytes = 0;
  private leftBacklog = false;

  /** Throws UPGRADE_REQUIRED where the rules at this height are newer than this code. */
  constructor(
    private readonly state: StateReader,
    private readonly genesis: Genesis,
    { height, time, unsigned = false, statedVersion }: BlockPosition,
  ) {
    this.draft = new Draft(state);
    const chain = readChain(state);
    this.protocolVersion = protocolVersionAt(chain, height, statedVersion);
    checkProtocolVersion(this.protocolVersion, height);
    this.rules = rulesOf(this.protocolVersion);
    this.block = { height, time, unsigned, limits: genesis.limits, rules: this.rules, work: new WorkMeter() };
    if (this.protocolVersion !== chain.protocol_version) {
      this.draft.put(STATE_KEYS.chain, { ...chain, protocol_version: this.protocolVersion, upgrade: undefined });
    }
  }

  /** For a leader, before `fireDeadlines`: the first few instances behind whose deadlines one of these would wait. */
  awaitedBy(requests: Iterable<Request>): Hash[] {
    for (const { message } of requests) {
      const id = message.call?.contract_instance_id;
      if (id !== undefined && this.isBacklogged(id) && this.backlogged.size === LIMITS.awaitedInstances) break;
    }
    const awaited = [...this.backlogged];
    this.backlogged.clear();
    return awaited;
  }

  /** Returns those of `awaited` that have a deadline due, which are all that a header may name. */
  fireDeadlines(awaited: readonly Hash[] = []): Hash[] {
    const due = this.rules.defersDeadlines ? [...new Set(awaited)].filter((id) => this.hasDue(id)) : [];
    const settleDue = this.rules.defersDeadlines ? settleInTurns : settleInOrder;
    settleDue(this.state, this.block, (id, untilMs, allowance) => this.settleInstance(id, untilMs, allowance), due);
    return due;
  }

  /** A full block takes no further request. The first always fits, or deadlines could shut requests out. */
  get full(): boolean {
    const { limits, work } = this.block;
    const { size } = this.included;
    return (
      size > 0 && (size >= limits.block_requests || this.bytes >= limits.block_bytes || work.used >= limits.block_work)
    );
  }

  /**
   * Why this block may not include the request, whose signatures are checked already. It changes nothing. After
   * DEADLINES_FIRST, which `checkAdmission` does not give, the request is still good for a later block.
   */
  refusal(request: Request): StipulaError | undefined {
    if (this.included.has(request.id)) return ledgerError('ALREADY_INCLUDED', `Request ${request.id} is in it twice.`);
    const id = request.message.call?.contract_instance_id;
    return (
      refusalOf(() => checkAdmission(this.state, this.genesis, this.block.time, request, this.rules)) ??
      (id !== undefined && this.isBacklogged(id) ? deadlinesFirst(id) : undefined)
    );
  }

  /** For a request that has no refusal, in a block that is not full. */
  include(request: Request): Receipt {
    const before = this.block.work.used;
    this.leftBacklog = false;
    const receipt = this.execute(request);
    // A call that leaves a backlog makes the other parties wait, so it counts as a whole block in its signer's turns.
    this.workByRequest.push(this.leftBacklog ? this.block.limits.block_work : this.block.work.used - before);
    return receipt;
  }

  private execute(request: Request): Receipt {
    const { block } = this;
    const { call } = request.message;
    this.included.add(request.id);
    this.bytes += request.bytes;
    block.work.addText(request.bytes);
    block.work.addSteps(request.signatures.length * this.rules.charges.perSignature);
    this.draft.put(STATE_KEYS.used(request.message.expires, request.id), block.height);
    const { target, usedOnDeadlines = 0 } = call ? this.settleBeforeCall(call.contract_instance_id) : {};

    const draft = new Draft(this.draft);
    const purse = new Purse(draft, request.id);
    const receipt = this.receiptFor(request, 'applied', purse.effects);
    try {
      const attempt: Attempt = { request, block, draft, purse, receipt, usedOnDeadlines };
      this.keep(draft, this.run(attempt, target));
      this.leftBacklog = attempt.leftBacklog === true;
      return receipt;
    } catch (error) {
      if (!(error instanceof StipulaError)) throw error;
      block.work.addSteps(draft.writes.size * this.rules.charges.perKeyWritten);
      const failure: Receipt = { ...this.receiptFor(request, 'failed', []), error: error.toJSON() };
      this.keep(new Draft(this.draft), [encodeEntry(failure)]);
      return failure;
    }
  }

  finish(): BlockResult {
    let allowance = FORGOTTEN_PER_REQUEST * this.block.limits.block_requests;
    for (const key of this.state.keys('used/')) {
      if (allowance-- === 0 || timeAndId(key).timeMs > this.block.time) break;
      this.draft.delete(key);
    }
    return { writes: this.draft.writes, entries: this.entries, work: this.workByRequest, steps: this.block.work.used };
  }

  private run(attempt: Attempt, target: InstanceRecord | undefined): EncodedEntry[] {
    const { request, block, draft, purse, receipt } = attempt;
    const { message } = request;
    if (message.call) return call(attempt, message.call, target);
    if (message.agreement) return agree(attempt, message.agreement);
    if (message.deploy) receipt.contract_id = deploy(draft, block, request.id, message.deploy);
    else if (message.issue) issue(draft, purse, message.issue);
    else if (message.mint) mint(draft, purse, message.mint);
    else if (message.merge) merge(purse, message.merge, block.unsigned ? undefined : request);
    else if (message.governance) govern(draft, block, request, message.governance);
    else if (message.faucet) faucet(draft, purse, message.faucet);
    else if (message.warp) warp(draft, block, readChain(draft).warp_ms - readChain(this.state).warp_ms, message.warp);
    return [encodeEntry(receipt)];
  }

  /** Every member has its place from the start, in canonical order, so that encoding need not copy it. */
  private receiptFor(request: Request, status: Receipt['status'], effects: Effect[]): Receipt {
    const { call, faucet } = request.message;
    return {
      accounts: faucet ? [faucet.account] : request.signers.toSorted(),
      caller: call?.caller,
      contract_id: undefined,
      effects,
      function: call?.function,
      height: this.block.height,
      instance_id: call?.contract_instance_id,
      request_id: request.id,
      state: undefined,
      status,
      step: undefined,
      time: this.block.time,
      type: request.action,
    };
  }

  /** A call settles light deadlines itself. Behind more it waits, and leaders then name its instance as awaited. */
  private isBacklogged(id: Hash): boolean {
    if (!this.rules.defersDeadlines) return false;
    if (this.backlogged.has(id)) return true;
    if (!this.hasDue(id)) return false;
    // Nobody pays for a trial that fails, so a leader makes few. In a valid block none fails.
    const mayTry = this.backlogged.size < LIMITS.awaitedInstances || this.foundLight.has(id);
    if (mayTry && this.hasLightBacklog(id)) {
      this.foundLight.add(id);
      return false;
    }
    this.backlogged.add(id);
    return true;
  }

  private hasDue(id: Hash): boolean {
    return (this.peek(id)?.record.deadlines[0]?.due ?? Infinity) <= this.block.time;
  }

  /** Tries it on a draft and a meter that are thrown away. */
  private hasLightBacklog(id: Hash): boolean {
    const block = { ...this.block, work: new WorkMeter() };
    const instance = OpenInstance.open(new Draft(this.draft), block, id);
    const loaded = block.work.used;
    settle(instance, block.time, { steps: WORK.backlogBeforeCall, firings: Infinity });
    return block.work.used - loaded < WORK.backlogBeforeCall;
  }

  private peek(id: Hash): typeof this.peeked {
    const text = this.draft.get(STATE_KEYS.instance(id));
    if (text === undefined) return undefined;
    if (this.peeked?.text !== text) this.peeked = { text, record: JSON.parse(text) as InstanceRecord };
    return this.peeked;
  }

  /** These firings stand whatever becomes of the call. `target` is the record, if there is one and it is still current. */
  private settleBeforeCall(id: Hash): { target?: InstanceRecord; usedOnDeadlines?: number } {
    const { work, time } = this.block;
    const found = this.peek(id);
    // The call will change the record in place.
    this.peeked = undefined;
    if (!found) return {};
    work.addText(found.text.length);
    if ((found.record.deadlines[0]?.due ?? Infinity) > time) return { target: found.record };
    work.load(this.draft, found.record.contract_id);
    const before = work.used;
    // Only a dry run can have more before it than `refusal` allows.
    this.settleInstance(id, time, this.block.unsigned ? { steps: WORK.forecastLimit, firings: Infinity } : undefined);
    return { usedOnDeadlines: work.used - before };
  }

  private settleInstance(id: Hash, untilMs: number, allowance?: Allowance): ReturnType<Settler> {
    const draft = new Draft(this.draft);
    const instance = OpenInstance.open(draft, this.block, id);
    // One that was queued late has been settled with an earlier instant's.
    if (this.rules.defersDeadlines && !instance.hasDue(untilMs)) return { firings: 0, isBehind: false };
    settle(instance, untilMs, allowance);
    const firings = instance.save();
    invariant(firings.length > 0, `instance ${id} has the deadline that is marked as due`);
    this.keep(draft, firings);
    return { firings: firings.length, isBehind: instance.hasDue(untilMs) };
  }

  private keep(draft: Draft, entries: EncodedEntry[]): void {
    const { work } = this.block;
    work.addSteps(draft.writes.size * this.rules.charges.perKeyWritten);
    for (const value of draft.writes.values()) work.addText(value?.length ?? 0);
    for (const entry of entries) work.addText(entry.hashedLength);
    this.draft.adopt(draft);
    this.entries.push(...entries);
  }
}

export function checkProtocolVersion(version: number, height: number): void {
  if (version <= PROTOCOL_VERSION) return;
  throw new HaltError(
    'UPGRADE_REQUIRED',
    `From height ${height} this chain runs protocol version ${version}, and this release knows version ` +
      `${PROTOCOL_VERSION}. Upgrade stipula and start the node again; it goes on from where it stopped.`,
  );
}

// Tendermint for one height, with no I/O: it takes one input, applies the rules until none is left, and says what to do.
// Promises: it signs at most one vote of each type in a round, keeps its lock, and decides only on a quorum's precommits.
// Relies on: its caller to check signatures, and to put `store` on the disk before it sends `send`.
import type { PublicKey } from '../protocol/keys/address.js';
import type { Certificate, Vote } from '../protocol/blocks/block.js';
import { invariant } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import type { Signature } from '../protocol/keys/signatures.js';
import { OwnVotes } from './own-votes.js';
import { decision, nextAction, onTimeout, isClosing, type Action, type Knowledge } from './rules.js';
import { leaderOf, timeoutMs, type Proposal, type SignedVote, type Step } from './state.js';
import { Tally } from './tally.js';

/** Whatever is signed comes from a validator of this height, and has been checked. */
export type Input =
  /** From now on this validator votes. Until then it only counts, and takes votes under its key for its own. */
  | { type: 'join' }
  /** It only counts again. */
  | { type: 'leave' }
  | { type: 'conditions'; work: boolean; down: readonly PublicKey[] }
  | { type: 'proposal'; proposal: Proposal }
  | { type: 'executed'; blockHash: Hash; valid: boolean }
  | { type: 'vote'; vote: SignedVote }
  | { type: 'prevotes'; certificate: Certificate }
  | { type: 'timeout'; step: Step; round: number };

/** What a validator must not forget. To restore it, give its parts as inputs before `join`. */
export interface Memory {
  votes: readonly SignedVote[];
  /** The block that it certifies must be stored with it. */
  valid: Certificate | undefined;
}

export interface Output {
  /** First: put this on the disk. A decision takes its place, since nobody votes at a height that it has committed. */
  store?: Memory;
  decide?: Certificate;
  /** Only then: send these. */
  send: SignedVote[];
  timers: { step: Step; round: number; afterMs: number }[];
}

export interface Seat {
  height: number;
  validators: readonly PublicKey[];
  self: PublicKey;
  /** A height that has seen a vote or a proposal goes on until it decides, on an empty block if need be. */
  closesHeights: boolean;
  sign(vote: Vote): Signature;
}

export class Driver {
  private readonly known: Knowledge;
  private joined = false;
  private decided = false;
  /** Those in which there was something to decide. A liar can have an idle chain go through any number of others. */
  private failedRounds = 0;

  constructor(private readonly seat: Seat) {
    const { height, validators, closesHeights } = seat;
    // Lines 1-10.
    this.known = {
      height,
      validators,
      closesHeights,
      round: 0,
      step: 'propose',
      timers: new Set(),
      locked: undefined,
      valid: undefined,
      tally: new Tally(height, validators.length),
      own: new OwnVotes(validators.length),
      proposals: new Map(),
      verdicts: new Map(),
      work: false,
      down: [],
    };
  }

  get round(): number {
    return this.known.round;
  }

  /** Whether the present round has begun. */
  get running(): boolean {
    return this.known.timers.has('propose');
  }

  /** Whether a leader with nothing to propose should propose an empty block. */
  get isClosing(): boolean {
    return isClosing(this.known);
  }

  get memory(): Memory {
    return { votes: this.known.own.all, valid: this.known.valid };
  }

  /** Lines 14-19: set while this validator owes a proposal, which is of the `valid` block if there is one. */
  get turn(): { round: number; valid: Certificate | undefined } | undefined {
    const { round, step, valid, proposals } = this.known;
    const owed = this.joined && this.running && !this.decided && step === 'propose' && !proposals.has(round);
    return owed && this.leaderOf(round) === this.seat.self && valid?.round !== round ? { round, valid } : undefined;
  }

  leaderOf(round: number): PublicKey {
    return leaderOf(this.seat.validators, this.seat.height, round);
  }

  /** Whether a block can still be voted for, proposed again or decided. */
  needs(blockHash: Hash): boolean {
    const { proposals, valid } = this.known;
    return valid?.block_hash === blockHash || [...proposals.values()].some((kept) => kept.blockHash === blockHash);
  }

  /** A vote cannot change what a quorum has settled. */
  isSettled({ type, round }: Vote): boolean {
    return this.known.tally.winner(type, round) !== undefined;
  }

  handle(...inputs: Input[]): Output {
    const output: Output = { send: [], timers: [] };
    if (this.decided) return output;
    const { known, round: earlierRound } = this;
    for (const input of inputs) this.take(input, output);
    const decide = this.applyRules(output);
    this.decided = decide !== undefined;
    if (decide) return { decide, send: output.send, timers: [] };
    // Only now, and by `needs`, as the caller prunes the bodies: a block with a verdict and no body could be decided.
    for (const blockHash of this.round === earlierRound ? [] : known.verdicts.keys()) {
      if (!this.needs(blockHash)) known.verdicts.delete(blockHash);
    }
    const timers = output.timers.filter(({ round }) => round === this.round);
    return output.send.length > 0 ? { store: this.memory, send: output.send, timers } : { send: [], timers };
  }

  private applyRules(output: Output): Certificate | undefined {
    for (;;) {
      const decide = decision(this.known);
      if (decide || !this.joined) return decide;
      const action = nextAction(this.known);
      if (!action) return undefined;
      this.apply(action, output);
    }
  }

  private take(input: Input, output: Output): void {
    const { known } = this;
    switch (input.type) {
      case 'join':
      case 'leave':
        this.joined = input.type === 'join';
        return;
      case 'conditions':
        known.work = input.work;
        known.down = input.down;
        return;
      case 'proposal':
        return this.takeProposal(input.proposal);
      case 'executed':
        known.verdicts.set(input.blockHash, input.valid);
        return;
      case 'vote':
        return this.takeVote(input.vote);
      case 'prevotes':
        return this.takePrevotes(input.certificate);
      case 'timeout': {
        const action = this.joined && onTimeout(known, input);
        if (action) this.apply(action, output);
      }
    }
  }

  /** An honest validator is at most one rotation away, so rounds beyond that are not kept. */
  private isNear(round: number): boolean {
    return Math.abs(round - this.round) <= this.seat.validators.length;
  }

  private takeProposal(proposal: Proposal): void {
    const { tally, proposals } = this.known;
    const { round } = proposal;
    tally.sawRound(this.leaderOf(round), round);
    if (this.isNear(round) && !proposals.has(round)) proposals.set(round, proposal);
  }

  private takeVote(vote: SignedVote): void {
    const { tally } = this.known;
    if (vote.public_key === this.seat.self) this.standBy(vote);
    tally.sawRound(vote.public_key, vote.round);
    if (this.isNear(vote.round)) tally.add(vote);
  }

  private takePrevotes(certificate: Certificate): void {
    const { known } = this;
    known.tally.addPrevotes(certificate);
    // At once, because a block that is restored has no proposal to keep it until the rules run.
    const later = certificate.round > (known.valid?.round ?? -1);
    if (later && known.verdicts.get(certificate.block_hash)) known.valid = certificate;
  }

  /** Round, step and lock follow from one's own votes, whether cast now, read from the disk or handed back by a peer. */
  private standBy(vote: SignedVote): void {
    const { known } = this;
    known.own.add(vote);
    if (vote.round > known.round) this.startRound(vote.round);
    // Lines 27, 33, 41, 46, 60 and 64.
    if (vote.round === known.round && known.step !== 'precommit') known.step = vote.type;
    // Lines 38-39.
    const { locking } = known.own;
    if (locking?.block_hash) known.locked = { round: locking.round, blockHash: locking.block_hash };
  }

  private apply(action: Action, output: Output): void {
    const { known, seat } = this;
    switch (action.do) {
      case 'vote': {
        const vote = { type: action.type, height: seat.height, round: action.round, block_hash: action.blockHash };
        invariant(!known.own.has(vote.type, vote.round), 'a validator votes once');
        const signed = { ...vote, public_key: seat.self, signature: seat.sign(vote) };
        output.send.push(signed);
        return this.takeVote(signed);
      }
      case 'set timer':
        known.timers.add(action.step);
        output.timers.push({
          step: action.step,
          round: known.round,
          afterMs: timeoutMs(action.step, this.failedRounds),
        });
        return;
      case 'keep valid':
        known.valid = action.certificate;
        return;
      case 'start round':
        return this.startRound(action.round);
    }
  }

  /** Lines 11-13. */
  private startRound(round: number): void {
    const { known } = this;
    if (known.work || known.locked || known.valid || known.closesHeights) this.failedRounds++;
    known.round = round;
    known.step = 'propose';
    known.timers = new Set();
    known.tally.forgetBefore(round - this.seat.validators.length);
    for (const earlier of known.proposals.keys()) if (!this.isNear(earlier)) known.proposals.delete(earlier);
  }
}

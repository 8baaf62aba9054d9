// One height of consensus: it feeds the state machine, and carries out what that says.
import { Driver, type Input, type Memory, type Output } from '../../consensus/driver.js';
import type { PeerId } from '../../network/network.js';
import { blockHash, voteHash, type Block, type Certificate } from '../../protocol/blocks/block.js';
import { checkCertificate } from '../../protocol/blocks/certificates.js';
import { HaltError, invariant, messageOf, StipulaError } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Request } from '../../protocol/requests/request.js';
import type { ExecutedBlock } from '../../storage/store.js';
import { PoisonedRequest } from '../chain.js';
import type { Committer } from '../committer.js';
import { trustOf, type Context } from '../context.js';
import { Alarm, type Cancel } from '../lifetime.js';
import { NODE_TIMES_MS } from '../limits.js';
import type { NetworkTime } from '../heartbeats/network-time.js';
import type { Entrance } from '../requests/entrance.js';
import type { Mempool } from '../requests/mempool.js';
import type { RequestGossip } from '../requests/request-gossip.js';
import type { Roster } from '../heartbeats/roster.js';
import type { Message } from '../peers/wire.js';
import { Candidates } from './candidates.js';
import { Outbox } from './outbox.js';
import { isTimely, signProposal, type ProposalMessage } from './proposal.js';
import { Selection } from './selection.js';
import type { VoteLog } from './vote-log.js';

export interface HeightParts {
  mempool: Mempool;
  entrance: Entrance;
  gossip: RequestGossip;
  roster: Roster;
  time: NetworkTime;
  committer: Committer;
  voteLog: VoteLog;
}

/** A proposal whose signature and inline requests have been checked. */
export interface ArrivedProposal {
  message: ProposalMessage;
  inline: Request[];
  from: PeerId;
  /** By this node's own clock. */
  arrivalMs: number;
}

export class Height {
  readonly number: number;
  readonly driver: Driver;
  readonly candidates: Candidates;
  private readonly outbox: Outbox;
  private readonly proposing: Alarm;
  private readonly resending: Alarm;
  private resendMs: number = NODE_TIMES_MS.firstResend;
  private timeouts: Cancel[] = [];
  private proposal: ProposalMessage | undefined;

  constructor(
    private readonly context: Context,
    private readonly parts: HeightParts,
  ) {
    const { store, chain, key, life } = context;
    const validators = chain.validatorKeys;
    this.number = store.head.height + 1;
    this.driver = new Driver({
      height: this.number,
      validators,
      closesHeights: chain.rules.allowsEmptyBlocks,
      self: key.publicKey,
      sign: (vote) => key.sign(voteHash(store.chainId, vote)),
    });
    this.candidates = new Candidates(context, {
      ...parts,
      onExecuted: (blockHash, valid) => this.handle({ type: 'executed', blockHash, valid }),
    });
    this.outbox = new Outbox(context, parts.roster, validators);
    this.proposing = new Alarm(life, () => this.propose());
    this.resending = new Alarm(life, () => this.resend());
  }

  /** Takes up what this validator had signed at this height before it was stopped. */
  restore({ votes, valid }: Memory): void {
    const inputs: Input[] = votes.map((vote) => ({ type: 'vote', vote }));
    if (valid && this.restoreBlock(valid.block_hash)) {
      inputs.push(
        { type: 'executed', blockHash: valid.block_hash, valid: true },
        { type: 'prevotes', certificate: valid },
      );
    }
    this.resending.set(this.resendMs);
    this.handle(...inputs);
  }

  handle(...inputs: Input[]): void {
    this.step(inputs, []);
  }

  takeProposal({ message, inline, from, arrivalMs }: ArrivedProposal): void {
    const { round, header, prevotes, public_key } = message;
    if (public_key !== this.driver.leaderOf(round) || (prevotes && !this.arePrevotes(prevotes))) return;
    const hash = blockHash(header);
    const timely = isTimely(this.context, header, arrivalMs);
    this.handle({ type: 'proposal', proposal: { round, blockHash: hash, validRound: prevotes?.round, timely } });
    if (this.isOpen && this.driver.needs(hash)) this.candidates.add(hash, message, inline, from);
  }

  /** Throws for a false certificate. */
  takePrevotes(certificate: Certificate): void {
    checkCertificate(trustOf(this.context), 'prevote', certificate);
    this.handle({ type: 'prevotes', certificate });
  }

  /** A leader that found nothing to propose tries again. */
  offerTurn(): void {
    // A lone validator waits for no vote, so only this keeps it from running ahead of its disk.
    if (this.driver.turn && this.parts.committer.unsyncedBlocks <= 1) this.proposing.set(0);
  }

  greet(peer: PeerId): void {
    this.outbox.send(peer, this.standing());
  }

  close(): void {
    for (const cancel of this.timeouts) cancel();
    this.proposing.clear();
    this.resending.clear();
    this.candidates.keepOnly(() => false);
  }

  private get isOpen(): boolean {
    return this.context.store.head.height < this.number;
  }

  /** The lock holds without its block, which others can propose again. */
  private restoreBlock(hash: Hash): boolean {
    try {
      this.candidates.addExecuted(hash, this.context.chain.execute(this.parts.voteLog.readBlock(hash)));
      return true;
    } catch (error) {
      if (error instanceof HaltError) throw error;
      this.context.log.warn({ height: this.number, reason: messageOf(error) }, 'Could not restore the locked block');
      return false;
    }
  }

  /** A fault in here leaves the state machine in doubt, so it halts the node whoever brought the input. */
  private step(inputs: Input[], lead: Message[]): void {
    this.context.life.run(() => {
      if (!this.isOpen) return;
      const { round } = this.driver;
      const output = this.driver.handle(...inputs);
      if (output.decide) this.commit(output.decide);
      else this.proceed(output, round);
      this.outbox.broadcast(output.send.length > 0 ? [...lead, { type: 'votes', votes: output.send }] : lead);
    });
  }

  private proceed({ store, timers }: Output, earlierRound: number): void {
    const { life } = this.context;
    if (store) {
      const proposal = this.proposal && { ...this.proposal, hashes: undefined, lines: undefined };
      const block = store.valid && this.candidates.executed(store.valid.block_hash);
      life.watch(this.parts.voteLog.write({ height: this.number, ...store, proposal }, block));
      this.resending.set(this.resendMs);
    }
    if (this.driver.round !== earlierRound) this.enterRound();
    for (const { afterMs, ...timeout } of timers) {
      this.timeouts.push(life.afterListening(afterMs, () => this.handle({ type: 'timeout', ...timeout })));
    }
    this.offerTurn();
  }

  private enterRound(): void {
    for (const cancel of this.timeouts.splice(0)) cancel();
    this.candidates.keepOnly((hash) => this.driver.needs(hash));
    this.resendMs = NODE_TIMES_MS.firstResend;
    // A liar may have shown this quorum to nobody else, and the next leader must know of it.
    const { valid } = this.driver.memory;
    if (valid) this.outbox.broadcast([{ type: 'prevotes', certificate: valid }]);
  }

  private commit(certificate: Certificate): void {
    const block = this.candidates.block(certificate.block_hash);
    invariant(block, 'a block is decided only with its body');
    const executed =
      this.candidates.executed(certificate.block_hash) ?? this.context.chain.executeCertified(block, certificate);
    this.parts.committer.commit(executed, certificate);
  }

  private propose(): void {
    const { turn } = this.driver;
    if (!turn) return;
    const { round, valid } = turn;
    this.parts.gossip.flush();
    const block = valid ? this.candidates.executed(valid.block_hash) : this.build();
    if (!block) return;
    const hash = blockHash(block.header);
    this.candidates.addExecuted(hash, block);
    this.proposal = signProposal(this.context.key, block, round, valid ?? null);
    this.step(
      [
        {
          type: 'proposal',
          proposal: { round, blockHash: hash, validRound: valid?.round, timely: this.hasPresentTime(block) },
        },
        { type: 'executed', blockHash: hash, valid: true },
      ],
      [this.proposal],
    );
  }

  private hasPresentTime({ header }: Block): boolean {
    return isTimely(this.context, header, this.context.clock.nowMs());
  }

  private build(): ExecutedBlock | undefined {
    const { chain, key, clock } = this.context;
    const { entrance, time, mempool } = this.parts;
    const { round, isClosing: mayBeEmpty } = this.driver;
    const timeMs = time.chainTimeMs;
    const selection = new Selection(clock, mempool, { timeMs, round });
    try {
      const waiting = selection.firstOfEachSigner(this.context.store.head.height);
      return chain.build(selection, timeMs, key.publicKey, { mayBeEmpty, onIncluded: selection.onIncluded, waiting });
    } catch (error) {
      if (!(error instanceof PoisonedRequest)) throw error;
      entrance.ban(error);
      this.offerTurn();
      return undefined;
    }
  }

  /** For those in a proposal. A relay at another height could not check them, so it is not blamed for false ones. */
  private arePrevotes(certificate: Certificate): boolean {
    try {
      checkCertificate(trustOf(this.context), 'prevote', certificate);
      return true;
    } catch (error) {
      if (error instanceof StipulaError) return false;
      throw error;
    }
  }

  private resend(): void {
    this.outbox.gossip(this.standing());
    this.resendMs = Math.min(1.5 * this.resendMs, NODE_TIMES_MS.longestResend);
    this.resending.set(this.resendMs);
  }

  /** All that others may need of this validator to finish the height. */
  private standing(): Message[] {
    const { votes, valid } = this.driver.memory;
    const messages: Message[] = this.proposal?.round === this.driver.round ? [this.proposal] : [];
    if (votes.length > 0) messages.push({ type: 'votes', votes: [...votes] });
    if (valid) messages.push({ type: 'prevotes', certificate: valid });
    return messages;
  }
}

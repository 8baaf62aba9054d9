// The one place where news from one part of a node reaches the others, and where the node's phase changes.
import type { PeerId } from '../../network/network.js';
import { quorumOf } from '../../protocol/blocks/block.js';
import type { Context } from '../context.js';
import { Alarm } from '../lifetime.js';
import { NODE_LIMITS, NODE_TIMES_MS } from '../limits.js';
import { lostBlocks } from '../lost-blocks.js';
import type { Parts } from '../parts.js';
import { isStalled } from '../status.js';
import type { News } from './news.js';
import { hasAskedInVain, isLoneValidator, nextPhase, type Facts, type Phase } from './phase.js';

export interface Past {
  /** Those that this node has met or was told to join. */
  knownPeers?: PeerId[];
  /** The chain has only just been founded, so nobody can be ahead. */
  isFounding?: boolean;
}

const GOING_ON_ALONE =
  'Going on without word from some known peers. If this folder is from a backup and they hold later blocks, stop ' +
  'this node now and start them first, or the chain will fork. Delete peers.json to forget those that are gone.';

export class Conductor {
  phase: Phase = 'starting';
  private readonly queue: News[] = [];
  private readonly waiting: Alarm;
  private hasMadeBlock = false;
  private quorumSinceMs: number | undefined;

  constructor(
    private readonly context: Context,
    private readonly parts: Parts,
    private readonly past: Required<Past>,
  ) {
    this.waiting = new Alarm(context.life, () => this.tell({ type: 'waited' }));
  }

  /** One piece of news is dealt with at a time. What a part tells meanwhile waits its turn. */
  tell(news: News): void {
    if (this.queue.push(news) > 1) return;
    for (let next; (next = this.queue[0]); this.queue.shift()) this.context.life.run(this.take.bind(this, next));
  }

  private take(news: News): void {
    const { mempool, entrance, gossip, roster, time, sequencer, catchUp, pulse, recall } = this.parts;
    switch (news.type) {
      case 'admitted':
        if (news.isFromClient) gossip.publish(news.request);
        gossip.keepOffering();
        if (!this.hasRejoined) this.reviewPhase();
        return sequencer.requestArrived(news.request);
      case 'committed':
        this.hasMadeBlock ||= this.phase === 'voting';
        for (const { id } of news.requests) mempool.remove(id);
        mempool.turns.charge(news.requests, news.work);
        this.openHeight();
        return catchUp.advance();
      case 'stored':
        catchUp.announce();
        catchUp.advance();
        pulse.beatOnChange();
        return sequencer.height?.offerTurn();
      case 'import begun':
        sequencer.close();
        return this.reviewPhase();
      case 'imported':
        entrance.reviewAfterSnapshot();
        return this.openHeight();
      case 'peer up':
        return this.greet(news.peer);
      case 'peer down':
        catchUp.sources.remove(news.peer);
        recall.disconnected(news.peer);
        roster.disconnected(news.peer);
        return sequencer.review();
      case 'validator heard':
        time.update();
        if (news.hasChanged) sequencer.review();
        return this.reviewPhase();
      case 'started':
        return this.phase === 'starting' ? this.enter('rejoining') : undefined;
      case 'recalled':
      case 'waited':
        return this.reviewPhase();
      case 'forked':
        return this.enter('halted');
      case 'tick':
        return this.tick();
    }
  }

  private greet(peer: PeerId): void {
    const { catchUp, pulse, sequencer, gossip, recall } = this.parts;
    catchUp.sources.add(peer);
    pulse.greet(peer);
    catchUp.tell([peer]);
    gossip.offer([peer]);
    sequencer.height?.greet(peer);
    recall.ask(peer, () => this.mayHaveForgotten);
  }

  /** All that an idle node does. */
  private tick(): void {
    const { life, store } = this.context;
    const { roster, time, sequencer, entrance, pulse, catchUp, forks, server, mempool, saved } = this.parts;
    roster.forgetSilent();
    this.parts.delays.update();
    for (const heard of roster.all) forks.heard(heard);
    time.update();
    sequencer.review();
    if (!store.importing) entrance.expireUpTo(time.horizonMs(sequencer.stance));
    this.reviewPhase();
    catchUp.advance();
    catchUp.logProgress();
    pulse.beat();
    life.watch(server.releaseIdleFor(NODE_TIMES_MS.snapshotIdle));
    // Requests that cannot commit for now may be on no other node, so they are kept safe from a crash too.
    if (mempool.size === 0 || isStalled(this.context, this.parts)) life.watch(saved.save(NODE_LIMITS.stalledSaveBytes));
  }

  private openHeight(): void {
    // The block may have made this node a validator, or removed it.
    this.reviewPhase();
    if (this.phase !== 'halted') this.parts.sequencer.open();
  }

  private get hasRejoined(): boolean {
    return this.phase === 'voting' || this.phase === 'following';
  }

  /** A lone validator that has stopped waiting can still be saved from a fork, until it has made a block. */
  private get mayHaveForgotten(): boolean {
    return !this.hasRejoined || (this.phase === 'voting' && !this.hasMadeBlock && isLoneValidator(this.facts()));
  }

  private reviewPhase(): void {
    const { store, life, log } = this.context;
    const facts = this.facts();
    const { phase, waitMs = Infinity } = nextPhase(this.phase, facts);
    this.waiting.clear();
    if (waitMs < Infinity) this.waiting.set(Math.ceil(waitMs));
    if (isLoneValidator(facts) && !this.hasRejoined) {
      const { lostUpTo } = store;
      const hasHope = this.past.knownPeers.length > 0 || this.parts.recall.provedHeight > facts.height;
      if (lostUpTo !== undefined && !hasHope && hasAskedInVain(facts)) return life.halt(lostBlocks(store, lostUpTo));
      const peers = this.past.knownPeers.filter((peer) => !this.parts.recall.hasAnswered(peer));
      if (phase === 'voting' && peers.length > 0) log.warn({ peers }, GOING_ON_ALONE);
    }
    if (phase !== this.phase) this.enter(phase);
  }

  private enter(phase: Phase): void {
    const { network, log } = this.context;
    const { sequencer, pulse, recall, time } = this.parts;
    log.debug({ from: this.phase, to: phase }, 'Entered a phase');
    this.phase = phase;
    sequencer.mayVote = phase === 'voting';
    if (phase === 'halted') sequencer.close();
    for (const peer of network.peers()) recall.ask(peer, () => this.mayHaveForgotten);
    time.update();
    sequencer.review();
    pulse.beatOnChange();
    this.reviewPhase();
  }

  private facts(): Facts {
    const { chain, store, clock, key, network } = this.context;
    const { roster, recall, sequencer, committer, mempool, time } = this.parts;
    const [{ height }, { live }, nowMs] = [store.head, roster, clock.monotonicMs()];
    const isValidator = chain.isValidator(key.publicKey);
    const validatorsHeard = live.filter((heard) => recall.isHeard(heard)).length + Number(isValidator);
    const hasQuorum = this.phase !== 'starting' && validatorsHeard >= quorumOf(chain.validators.length);
    if (hasQuorum) this.quorumSinceMs ??= nowMs;
    const { claimed } = recall;
    const untilDeadlineMs = (chain.nextDeadlineMs ?? Infinity) - time.chainTimeMs;
    return {
      height,
      validators: chain.validators.length,
      isValidator,
      isImporting: store.importing !== undefined,
      formerHeight: Math.max(store.lostUpTo ?? 0, sequencer.votedHeight - 1, recall.provedHeight),
      validatorsAhead: live.filter(({ beat }) => beat.height > height).length,
      claimIdleMs: claimed.height > height ? nowMs - Math.max(claimed.atMs, committer.movedMs) : undefined,
      validatorsHeard,
      quorumForMs: nowMs - (this.quorumSinceMs ?? nowMs),
      haveAllPeersAnswered: [...network.peers(), ...this.past.knownPeers].every((peer) => recall.hasAnswered(peer)),
      untilDeadlineMs: mempool.size > 0 && untilDeadlineMs > 0 ? untilDeadlineMs : Infinity,
      isFounding: this.past.isFounding,
    };
  }
}

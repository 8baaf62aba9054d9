// Fetches certified blocks from several neighbours at once, and executes them in order. Followers live by it.
import type { PeerId } from '../../network/network.js';
import type { CertifiedHeader } from '../../protocol/blocks/block.js';
import { checkCertifiedHeader } from '../../protocol/blocks/certificates.js';
import type { Request } from '../../protocol/requests/request.js';
import type { NodeStatus } from '../../shapes/status.js';
import { ask } from '../peers/ask.js';
import { blaming } from '../peers/blame.js';
import { requestsRoot } from '../chain.js';
import type { Committer } from '../committer.js';
import { trustOf, type Context } from '../context.js';
import { Alarm } from '../lifetime.js';
import { NODE_LIMITS, NODE_TIMES_MS } from '../limits.js';
import type { Mempool } from '../requests/mempool.js';
import { decodeRequest, invalidMessage, type Answer } from '../peers/wire.js';
import type { ForkWatch } from './fork-watch.js';
import type { Source, Sources } from './sources.js';
import { SIGNATURE_BYTES } from './sync-server.js';

/** Not yet checked: who must have signed it is known only once the block before it is executed. */
interface Fetched extends CertifiedHeader {
  lines: string[];
  bytes: number;
  source: Source;
}

interface Asked {
  from: number;
  to: number;
  /** Until then nobody else is asked for those blocks. */
  awaitedUntilMs: number;
}

const FIRST_SPAN = 16;

export class BlockSync {
  private readonly fetched = new Map<number, Fetched>();
  private readonly asked = new Map<PeerId, Asked>();
  /** How many blocks are likely to fit an answer. */
  private span = FIRST_SPAN;
  private began: { height: number; atMs: number } | undefined;
  private readonly applying: Alarm;
  private readonly awaitingVotes: Alarm;

  constructor(
    private readonly context: Context,
    private readonly parts: { sources: Sources; committer: Committer; mempool: Mempool; forks: ForkWatch },
  ) {
    this.applying = new Alarm(context.life, () => this.applyNext());
    this.awaitingVotes = new Alarm(context.life, () => this.fetch());
  }

  get progress(): NodeStatus['sync'] {
    const { store, clock } = this.context;
    const [height, target] = [store.head.height, this.parts.sources.height];
    if (!this.began || target <= height) return null;
    const [done, left] = [height - this.began.height, target - height];
    const seconds_left = done > 0 ? Math.ceil((left * (clock.monotonicMs() - this.began.atMs)) / done / 1000) : null;
    return { mode: 'blocks', target_height: target, percent: Math.floor((100 * done) / (done + left)), seconds_left };
  }

  /** To be called whenever a claim, the head or the disk has moved. */
  advance(): void {
    const { store, chain, clock, key } = this.context;
    const { height } = store.head;
    const behind = this.parts.sources.height - height;
    // A bare claim does not make a node call itself unready: a block must have come too.
    if (behind > NODE_LIMITS.followingDistance && this.fetched.has(height + 1))
      this.began ??= { height, atMs: clock.monotonicMs() };
    else if (behind <= 0) this.began = undefined;
    for (const stale of this.fetched.keys()) if (stale <= height) this.fetched.delete(stale);
    if (this.fetched.has(height + 1)) this.applying.set(0);
    if (this.parts.sources.holding(height + 1).length === 0) return this.awaitingVotes.clear();
    if (behind <= 1 && chain.isValidator(key.publicKey) && this.askedFor(height + 1).length === 0)
      this.awaitingVotes.set(NODE_TIMES_MS.awaitVotes);
    else this.fetch();
  }

  private askedFor(height: number): Asked[] {
    return [...this.asked.values()].filter(({ from, to }) => from <= height && height <= to);
  }

  private fetch(): void {
    const { sources } = this.parts;
    const next = this.context.store.head.height + 1;
    const full = [...this.fetched.values()].reduce((sum, { bytes }) => sum + bytes, 0) >= NODE_LIMITS.syncBufferBytes;
    const end = full ? next + 1 : next + NODE_LIMITS.syncBufferBlocks;
    for (let from = next; from < end; from++) {
      if (!this.isWanted(from)) continue;
      // The next block is asked for whatever else is under way, or stalling peers could hold every place.
      if (this.asked.size >= NODE_LIMITS.syncQuestions && from > next) return;
      const free = sources.holding(from).filter(({ peer }) => !this.asked.has(peer));
      const source = (from === next && free.find((it) => sources.isValidator(it))) || free[0];
      if (!source) return;
      let to = from;
      while (to < Math.min(source.height, from + this.span - 1) && this.isWanted(to + 1, from === next)) to++;
      this.askFor(source, from, to);
    }
  }

  /** Blocks that a slow peer was asked for are wanted from another too, once they are what the node is waiting for. */
  private isWanted(height: number, isUrgent = height === this.context.store.head.height + 1): boolean {
    if (this.fetched.has(height)) return false;
    const nowMs = this.context.clock.monotonicMs();
    return this.askedFor(height).every(({ awaitedUntilMs }) => isUrgent && nowMs >= awaitedUntilMs);
  }

  private askFor(source: Source, from: number, to: number): void {
    const { clock, life } = this.context;
    const { peer, timeoutMs } = source;
    const askedMs = clock.monotonicMs();
    const patienceMs = source.shunnedUntilMs > askedMs ? 0 : this.patienceMs(source, from);
    const stopWaiting = life.after(patienceMs + 1, () => this.advance());
    let hasDelivered = false;
    this.asked.set(peer, { from, to, awaitedUntilMs: askedMs + patienceMs });
    ask(this.context, {
      peer,
      question: { type: 'blocks', from, count: to - from + 1 },
      timeoutMs,
      take: (answer) => (hasDelivered = this.take(answer, source, from, to)),
      done: () => {
        stopWaiting();
        this.asked.delete(peer);
        if (hasDelivered) this.parts.sources.delivered(source, clock.monotonicMs() - askedMs);
        else this.parts.sources.shun(source);
        this.advance();
      },
    });
  }

  /**
   * It follows the quickest of the others, which the peer that is asked cannot influence. So a node whose own line is
   * slow does not have every block sent twice. It grows with each peer that was asked for these blocks in vain.
   */
  private patienceMs(source: Source, from: number): number {
    const { sources } = this.parts;
    const quickest = sources.holding(from).find((other) => other !== source && !this.asked.has(other.peer));
    return Math.max(NODE_TIMES_MS.askAnother, 2 * (quickest?.tookMs ?? 0)) * (1 + this.askedFor(from).length);
  }

  /** Returns whether the peer gave all that it could have. One that drips its blocks has not. */
  private take({ blocks, lines = [] }: Answer<'blocks'>, source: Source, from: number, to: number): boolean {
    const inOrder = blocks.every(({ header }, index) => header.height === from + index && header.height <= to);
    if (!inOrder || blocks.reduce((sum, { requests }) => sum + requests, 0) !== lines.length) {
      throw invalidMessage('holds other blocks than were asked for');
    }
    let [taken, totalBytes] = [0, 1];
    for (const { header, certificate, requests } of blocks) {
      const own = lines.slice(taken, (taken += requests));
      const bytes = own.reduce((sum, line) => sum + line.length, 0);
      totalBytes += bytes;
      this.fetched.set(header.height, { header, certificate, lines: own, bytes, source });
    }
    const fitting = Math.floor((blocks.length * NODE_LIMITS.answerBytes) / totalBytes);
    if (blocks.length > 0) this.span = Math.min(Math.max(1, fitting), NODE_LIMITS.answerBlocks);
    const signatures = blocks.reduce((sum, { certificate }) => sum + certificate.signatures.length, 0);
    return blocks.length > to - from || totalBytes + signatures * SIGNATURE_BYTES >= NODE_LIMITS.answerBytes;
  }

  /** One block a turn, so that the node goes on answering. */
  private applyNext(): void {
    const { store, chain } = this.context;
    const { committer, sources, forks } = this.parts;
    const block = this.fetched.get(store.head.height + 1);
    if (!block || committer.unsyncedBlocks >= NODE_LIMITS.unsyncedBlocks) return;
    let requests: Request[] = [];
    if (blaming(this.context, block.source.peer, () => (requests = this.check(block)))) {
      const { header, certificate } = block;
      const fork = chain.forkWith({ header, certificate });
      if (!fork) return committer.commit(chain.executeCertified({ header, requests }, certificate), certificate);
      forks.proved(block.source.peer, fork);
    }
    sources.shun(block.source);
    for (const [height, { source }] of this.fetched) if (source === block.source) this.fetched.delete(height);
    this.advance();
  }

  /** The quorum that certified the block has checked its requests' signatures. */
  private check(block: Fetched): Request[] {
    const { mempool } = this.parts;
    checkCertifiedHeader(trustOf(this.context), block);
    const requests = block.lines.map((line) => mempool.withText(line) ?? decodeRequest(line));
    if (requestsRoot(requests) !== block.header.requests_root) throw invalidMessage("holds another block's requests");
    return requests;
  }
}

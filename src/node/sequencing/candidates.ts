import type { PeerId } from '../../network/network.js';
import type { Block, Header } from '../../protocol/blocks/block.js';
import { HaltError, messageOf } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { LIMITS } from '../../protocol/limits.js';
import type { Request } from '../../protocol/requests/request.js';
import type { ExecutedBlock } from '../../storage/store.js';
import { PoisonedRequest } from '../chain.js';
import type { Roster } from '../heartbeats/roster.js';
import { ask } from '../peers/ask.js';
import type { Context } from '../context.js';
import { NODE_TIMES_MS } from '../limits.js';
import type { Entrance } from '../requests/entrance.js';
import type { Mempool } from '../requests/mempool.js';
import { invalidMessage } from '../peers/wire.js';
import type { ProposalMessage } from './proposal.js';

interface Candidate {
  hash: Hash;
  header: Header;
  hashes: Hash[];
  bodies: Map<Hash, Request>;
  missing: Set<Hash>;
  bytes: number;
  /** The peer of the validator that proposed it. Any other might stall, to spoil an honest leader's round. */
  leader?: PeerId;
  /** Kept for the commit. */
  executed?: ExecutedBlock;
}

interface Parts {
  mempool: Mempool;
  entrance: Entrance;
  roster: Roster;
  onExecuted(blockHash: Hash, valid: boolean): void;
}

/** The blocks proposed at one height. It gathers the requests of each, and then executes it once. */
export class Candidates {
  private readonly candidates = new Map<Hash, Candidate>();

  constructor(
    private readonly context: Context,
    private readonly parts: Parts,
  ) {}

  /** `inline` came with the proposal, which came from `relay`. */
  add(hash: Hash, { header, hashes, public_key }: ProposalMessage, inline: Request[], relay: PeerId): void {
    if (this.candidates.has(hash)) return;
    const leader = this.parts.roster.peerOf(public_key);
    const source = leader !== undefined && this.context.network.peers().includes(leader) ? leader : relay;
    const candidate: Candidate = {
      hash,
      header,
      hashes,
      leader,
      bodies: new Map(),
      missing: new Set(hashes),
      bytes: 0,
    };
    this.candidates.set(hash, candidate);
    if (hashes.length === 0) return this.later(candidate, 0, () => this.execute(candidate));
    for (const request of inline) this.fill(candidate, request);
    for (const missing of candidate.missing) {
      const request = this.parts.mempool.withEnvelope(missing) ?? this.body(missing);
      if (request) this.fill(candidate, request);
    }
    if (this.isWaiting(candidate))
      this.later(candidate, NODE_TIMES_MS.awaitBodies, () => this.fetch(candidate, source));
  }

  /** For a block that this node has made, or has read back from its disk. */
  addExecuted(hash: Hash, executed: ExecutedBlock): void {
    const bodies = new Map(executed.requests.map((request) => [request.envelopeHash, request]));
    const { header } = executed;
    this.candidates.set(hash, {
      hash,
      header,
      hashes: [...bodies.keys()],
      bodies,
      missing: new Set(),
      bytes: 0,
      executed,
    });
  }

  /** A request has arrived, by whatever way. */
  supply(request: Request): void {
    for (const candidate of this.candidates.values()) this.fill(candidate, request);
  }

  body(envelopeHash: Hash): Request | undefined {
    for (const { bodies } of this.candidates.values()) if (bodies.has(envelopeHash)) return bodies.get(envelopeHash);
    return undefined;
  }

  executed(hash: Hash): ExecutedBlock | undefined {
    return this.candidates.get(hash)?.executed;
  }

  block(hash: Hash): Block | undefined {
    const candidate = this.candidates.get(hash);
    return candidate?.missing.size === 0 ? blockOf(candidate) : undefined;
  }

  keepOnly(needed: (hash: Hash) => boolean): void {
    for (const hash of this.candidates.keys()) if (!needed(hash)) this.candidates.delete(hash);
  }

  /** A block over the size limit is left incomplete, and so gets no vote. */
  private isWaiting(candidate: Candidate): boolean {
    const mostBytes = this.context.store.genesis.limits.block_bytes + LIMITS.deployBytes;
    return this.isKept(candidate) && candidate.missing.size > 0 && candidate.bytes < mostBytes;
  }

  private isKept(candidate: Candidate): boolean {
    return this.candidates.get(candidate.hash) === candidate;
  }

  private later(candidate: Candidate, delayMs: number, task: () => void): void {
    this.context.life.after(delayMs, () => {
      if (this.isKept(candidate)) task();
    });
  }

  private fill(candidate: Candidate, request: Request): void {
    if (!candidate.missing.has(request.envelopeHash) || !this.isWaiting(candidate)) return;
    candidate.missing.delete(request.envelopeHash);
    candidate.bodies.set(request.envelopeHash, request);
    candidate.bytes += request.bytes;
    // Not at once, so that the proposal is relayed and the last block's write begins first.
    if (candidate.missing.size === 0) this.later(candidate, 0, () => this.execute(candidate));
  }

  /** Asks the neighbours in turn, for as long as the block may matter. */
  private fetch(candidate: Candidate, peer: PeerId, failures = 0): void {
    if (!this.isWaiting(candidate)) return;
    const asked = new Set(candidate.missing);
    ask(this.context, {
      peer,
      question: { type: 'bodies', hashes: [...asked] },
      timeoutMs: peer === candidate.leader ? NODE_TIMES_MS.answer : NODE_TIMES_MS.askAnother * (1 + failures),
      take: ({ lines = [] }) => lines.forEach((line) => this.takeBody(line, asked)),
      done: () => {
        const peers = this.context.network.peers();
        const next = peers[(peers.indexOf(peer) + 1) % peers.length] ?? peer;
        const delayMs = Math.min(failures * NODE_TIMES_MS.askAgain, NODE_TIMES_MS.longestResend);
        this.later(candidate, delayMs + NODE_TIMES_MS.awaitBodies, () => this.fetch(candidate, next, failures + 1));
      },
    });
  }

  private takeBody(line: string, asked: Set<Hash>): void {
    const { entrance } = this.parts;
    for (const request of entrance.vouchFor(entrance.receive([line])) ?? []) {
      // A leader may have named a request by its id, for which an honest peer gives the request too.
      if (!asked.has(request.envelopeHash) && !asked.has(request.id))
        throw invalidMessage('holds what nobody asked for');
      this.supply(request);
    }
  }

  private execute(candidate: Candidate): void {
    const { chain, log } = this.context;
    try {
      candidate.executed = chain.execute(blockOf(candidate));
    } catch (error) {
      if (error instanceof HaltError) throw error;
      if (error instanceof PoisonedRequest) this.parts.entrance.ban(error);
      const { height, proposer } = candidate.header;
      log.warn({ height, proposer, reason: messageOf(error) }, 'Refused a proposed block');
    }
    this.parts.onExecuted(candidate.hash, candidate.executed !== undefined);
  }
}

function blockOf({ header, hashes, bodies }: Candidate): Block {
  return { header, requests: hashes.flatMap((hash) => bodies.get(hash) ?? []) };
}

// Takes what the network brings to the part that it is for, and holds peers to account for it.
// Promises: a message is relayed only after it was checked. A peer is dropped only for what no honest node would send,
// which the parts signal by throwing a `StipulaError`; what depends on time or membership is merely ignored.
// Relies on: the network to have authenticated the peer and bounded the message's size.
import { FRAME_LIMITS, type NetworkHandlers, type PeerId, type Topic, type Verdict } from '../../network/network.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Request } from '../../protocol/requests/request.js';
import { takeFailure } from './blame.js';
import type { Context } from '../context.js';
import { nodeError } from '../error-codes.js';
import { NODE_LIMITS } from '../limits.js';
import type { Parts } from '../parts.js';
import type { Heartbeat } from '../heartbeats/roster.js';
import { heightOf, type ConsensusMessage } from '../sequencing/inbox.js';
import { TimeShare } from './time-share.js';
import { decodeMessage, decodeQuestion, encode, invalidMessage, textsUpTo } from './wire.js';
import type { Answer, Message, Question } from './wire.js';

const TOPIC_OF: Partial<Record<Message['type'], Topic>> = {
  requests: 'requests',
  proposal: 'consensus',
  votes: 'consensus',
  prevotes: 'consensus',
  heartbeat: 'heartbeats',
};

export class Switchboard implements NetworkHandlers {
  readonly longest = { message: FRAME_LIMITS.gossip, question: NODE_LIMITS.messageHeadBytes };
  private readonly openQuestions = new Map<PeerId, number>();
  private readonly answering: TimeShare;

  constructor(
    private readonly context: Context,
    private readonly parts: Parts,
  ) {
    this.answering = new TimeShare(context.clock);
  }

  onGossip(topic: Topic, payload: string, from: PeerId): Verdict {
    return this.judge(from, () => {
      const message = decodeMessage(payload);
      if (TOPIC_OF[message.type] !== topic) throw invalidMessage(`does not belong to the topic ${topic}`);
      const verdict = this.route(message, from, true);
      if (verdict !== 'accept') return verdict;
      // Otherwise spaces or another order of members would make a new message, up to a megabyte long, of any vote.
      const plain = encode(message);
      if (payload.length > plain.length) return 'ignore';
      return topic === 'consensus' && !this.parts.inbox.mayRelay(plain) ? 'ignore' : 'accept';
    });
  }

  onMessage(payload: string, from: PeerId): void {
    this.judge(from, () => this.route(decodeMessage(payload), from, false));
  }

  async onQuestion(payload: string, from: PeerId): Promise<string> {
    const { life } = this.context;
    const open = this.openQuestions.get(from) ?? 0;
    if (!life.running) throw nodeError('NODE_STOPPED');
    if (open >= NODE_LIMITS.questionsPerPeer) throw new Error('The peer has too many open questions.');
    this.openQuestions.set(from, open + 1);
    try {
      const question = decodeQuestion(payload);
      return await this.answering.run(() => {
        if (!life.running) throw nodeError('NODE_STOPPED');
        const answer = this.answer(question);
        return answer instanceof Promise ? answer.then(encode) : encode(answer);
      });
    } catch (error) {
      if (life.running) takeFailure(this.context, from, error);
      throw error;
    } finally {
      const left = (this.openQuestions.get(from) ?? 1) - 1;
      if (left > 0) this.openQuestions.set(from, left);
      else this.openQuestions.delete(from);
    }
  }

  onPeerUp(peer: PeerId): void {
    this.context.tell({ type: 'peer up', peer });
  }

  onPeerDown(peer: PeerId): void {
    this.context.tell({ type: 'peer down', peer });
  }

  private judge(from: PeerId, task: () => Verdict): Verdict {
    try {
      return this.context.life.running ? task() : 'ignore';
    } catch (error) {
      return takeFailure(this.context, from, error);
    }
  }

  private route(message: Message, from: PeerId, gossiped: boolean): Verdict {
    const { gossip, catchUp } = this.parts;
    switch (message.type) {
      case 'requests':
        return gossip.receive(message.lines ?? []);
      case 'heartbeat':
        return this.takeHeartbeat(message, from, gossiped);
      case 'offer':
        gossip.takeOffer(message.ids, from);
        return 'ignore';
      case 'have':
        catchUp.claim(from, message.height, message.first);
        return 'ignore';
      default:
        return this.takeConsensus(message, from, gossiped);
    }
  }

  private takeHeartbeat(beat: Heartbeat, from: PeerId, gossiped: boolean): Verdict {
    const { roster, catchUp, committer } = this.parts;
    const wasAbsent = roster.isAbsent(beat.public_key);
    if (beat.lines) throw invalidMessage('carries requests that do not belong to it');
    const outcome = roster.receive(beat, from, gossiped);
    if (outcome === 'stale') return 'ignore';
    if (beat.height < committer.durable.height && this.context.network.peers().includes(beat.peer)) {
      catchUp.tell([beat.peer]);
    }
    if (this.context.chain.isValidator(beat.public_key)) {
      this.context.tell({ type: 'validator heard', hasChanged: wasAbsent !== roster.isAbsent(beat.public_key) });
    }
    return outcome === 'relay' ? 'accept' : 'ignore';
  }

  private takeConsensus(message: ConsensusMessage, from: PeerId, gossiped: boolean): Verdict {
    const { inbox, catchUp, committer } = this.parts;
    const height = heightOf(message);
    // Whoever sends a message straight has the block before it; whoever resends for a height that is over needs that.
    if (!gossiped) catchUp.claim(from, height - 1);
    else if (height <= committer.durable.height) catchUp.tell([from]);
    return inbox.receive(message, from, gossiped) ? 'accept' : 'ignore';
  }

  private answer(question: Question): Answer<Question['type']> | Promise<Answer<Question['type']>> {
    const { server, witness, committer } = this.parts;
    switch (question.type) {
      case 'bodies':
        return { lines: textsUpTo(this.bodies(question.hashes), NODE_LIMITS.answerBytes) };
      case 'recall': {
        const { height } = committer.durable;
        return { height, votes: witness.votesOf(question.public_key, height) };
      }
      case 'blocks':
        return server.blocks(question.from, question.count);
      case 'snapshot':
        return server.snapshot();
      case 'changes':
        return server.changes(question.after);
      case 'chunk':
        return server.chunk(question.height, question.after);
    }
  }

  private *bodies(hashes: Hash[]): Iterable<Request> {
    const { mempool, sequencer } = this.parts;
    for (const hash of hashes) {
      const request = mempool.withEnvelope(hash) ?? mempool.withId(hash) ?? sequencer.height?.candidates.body(hash);
      if (request) yield request;
    }
  }
}

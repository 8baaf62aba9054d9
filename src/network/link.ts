import type { Connection, Stream } from '@libp2p/interface';
import { messageOf, quote } from '../protocol/errors.js';
import { countStalledTicks, drained } from './boundary/outflow.js';
import { networkError } from './error-codes.js';
import { FrameStream, wordsOf, type Frame } from './frames.js';
import { PEER_LIMITS, TICKS } from './limits.js';
import { prepareToRead } from './long-lived-stream.js';
import type { PeerId } from './network.js';

export interface LinkEvents {
  /** The peer's first frame, with the addresses at which it listens. No other is read until this is done. */
  onHello(link: Link, addresses: string[]): Promise<void>;
  /** In bytes. */
  longest(kind: 'message' | 'question'): number;
  onUp(link: Link): void;
  onAddresses(link: Link, addresses: string[]): void;
  onMessage(link: Link, payload: string): void;
  onQuestion(link: Link, payload: string): Promise<string>;
  onClose(link: Link, reason: string): void;
}

interface Question {
  resolve(answer: string): void;
  reject(error: Error): void;
  answerBytes: number;
  timer: NodeJS.Timeout;
}

const REFUSAL_LENGTH = 200;

/** One connection to a peer on this chain. It is up once gossip flows both ways, and it ends with the connection. */
export class Link {
  readonly peer: PeerId;
  /** Where the peer says that it listens. */
  addresses: string[] = [];
  /** Those to whom the peer says that it is linked. */
  neighbours = new Set<PeerId>();
  rejections = 0;
  isUp = false;
  isClosed = false;
  private readonly frames: FrameStream;
  private readonly questions = new Map<number, Question>();
  private readonly ticks = { age: 0, unheard: 0, unspoken: 0 };
  private readonly subscribed = { here: false, there: false };
  private lastSerial = 0;
  /** The peer's questions that are open. The first is being answered. */
  private readonly asked: { serial: number; text: string }[] = [];

  constructor(
    readonly connection: Connection,
    private readonly stream: Stream,
    private readonly events: LinkEvents,
  ) {
    this.peer = connection.remotePeer.toString();
    prepareToRead(stream, () => this.onHeard());
    this.frames = new FrameStream(stream);
    const onEnd = (): void => this.close('the connection ended');
    this.listen().then(onEnd, onEnd);
  }

  sayHello(addresses: string[]): void {
    this.write('hello', addresses.join(' '));
  }

  shareAddresses(addresses: string[]): void {
    this.write('addresses', addresses.join(' '));
  }

  shareNeighbours(peers: PeerId[]): void {
    this.write('neighbours', peers.join(' '));
  }

  /** Gossip shows life as well as a ping does, either way. */
  onHeard(): void {
    this.ticks.unheard = 0;
  }

  onSpoken(): void {
    this.ticks.unspoken = 0;
  }

  /** The peer's subscriptions have arrived, which tells the peer that its gossip reaches this node. */
  onSubscribed(): void {
    if (this.subscribed.here) return;
    this.subscribed.here = true;
    this.write('ready');
    this.comeUp();
  }

  send(payload: string): void {
    this.write('message', payload);
  }

  ask(payload: string, timeoutMs: number, answerBytes: number): Promise<string> {
    const serial = (this.lastSerial = (this.lastSerial + 1) >>> 0);
    if (!this.write('question', payload, serial)) return Promise.reject(this.unreachable('cannot take so much now'));
    return new Promise((resolve, reject) => {
      const giveUp = (): void => this.take(serial)?.reject(this.unreachable(`did not answer in ${timeoutMs} ms`));
      this.questions.set(serial, { resolve, reject, answerBytes, timer: setTimeout(giveUp, timeoutMs) });
    });
  }

  pingIfQuiet(): void {
    if (++this.ticks.unspoken >= TICKS.beforePing && this.isUp) this.write('ping');
  }

  closeIfOverdue(): void {
    const stalledTicks = Math.max(...this.connection.streams.map(countStalledTicks));
    if (++this.ticks.unheard >= TICKS.beforeDead) this.close('it has fallen silent');
    else if (stalledTicks >= TICKS.beforeStalled) this.close('it does not read what it is sent');
    else if (++this.ticks.age >= TICKS.beforeUp && !this.isUp) this.close('it did not finish its greeting');
  }

  /** It waits for nothing, since the peer may be frozen. */
  close(reason: string): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.connection.abort(new Error(reason));
    this.asked.length = 0;
    for (const serial of this.questions.keys()) this.take(serial)?.reject(this.unreachable('has gone'));
    this.events.onClose(this, reason);
  }

  private async listen(): Promise<void> {
    let isGreeted = false;
    for await (const frame of this.frames.read((...header) => this.wants(...header))) {
      if (this.isClosed) return;
      if (isGreeted) this.receive(frame);
      else if (frame.kind !== 'hello') return this.close('it did not say hello');
      else await this.events.onHello(this, wordsOf(frame.body, PEER_LIMITS.addressesPerPeer));
      isGreeted = true;
    }
  }

  private wants(kind: Frame['kind'], serial: number, bytes: number): boolean {
    if (this.isUp && kind === 'answer') return bytes <= (this.questions.get(serial)?.answerBytes ?? -1);
    if (this.isUp && kind === undefined) return false;
    const isPayload = this.isUp && (kind === 'message' || kind === 'question');
    if (bytes > (isPayload ? this.events.longest(kind) : PEER_LIMITS.controlBytes))
      throw new Error('A frame is too long.');
    return true;
  }

  private receive({ kind, serial, body }: Frame): void {
    this.onHeard();
    if (kind === 'ready') {
      this.subscribed.there = true;
      this.comeUp();
    }
    if (!this.isUp || this.isClosed) return;
    if (kind === 'message') this.events.onMessage(this, body.toString());
    else if (kind === 'question') this.takeQuestion(serial, body);
    else if (kind === 'answer') this.take(serial)?.resolve(body.toString());
    else if (kind === 'refusal')
      this.take(serial)?.reject(
        networkError('PEER_REFUSED', `The peer says ${quote(body.toString('utf8', 0, 4 * REFUSAL_LENGTH))}.`),
      );
    else if (kind === 'neighbours') this.neighbours = new Set(wordsOf(body, PEER_LIMITS.connections));
    else if (kind === 'addresses') this.events.onAddresses(this, wordsOf(body, PEER_LIMITS.knownAddresses));
  }

  private comeUp(): void {
    if (this.isUp || this.isClosed || !this.subscribed.here || !this.subscribed.there) return;
    this.isUp = true;
    this.events.onUp(this);
  }

  private takeQuestion(serial: number, body: Buffer): void {
    const { asked } = this;
    const bytes = asked.reduce((sum, { text }) => sum + text.length, body.length);
    if (asked.length >= PEER_LIMITS.openQuestions || (asked.length > 0 && bytes > PEER_LIMITS.openQuestionBytes)) {
      this.write('refusal', 'Too many questions are open.', serial);
    } else if (asked.push({ serial, text: body.toString() }) === 1) void this.answerInTurn();
  }

  /** A few bytes can ask for megabytes, so no answer is made until the peer has taken the one before. */
  private async answerInTurn(): Promise<void> {
    for (let question = this.asked[0]; question; question = this.asked[0]) {
      await drained(this.stream);
      if (!this.isClosed) await this.answer(question.serial, question.text);
      this.asked.shift();
    }
  }

  private async answer(serial: number, question: string): Promise<void> {
    try {
      const answer = await this.events.onQuestion(this, question);
      if (!this.write('answer', answer, serial)) throw new Error('The answer is too large to send now.');
    } catch (error) {
      this.write('refusal', messageOf(error).slice(0, REFUSAL_LENGTH), serial);
    }
  }

  private take(serial: number): Question | undefined {
    const question = this.questions.get(serial);
    this.questions.delete(serial);
    clearTimeout(question?.timer);
    return question;
  }

  private write(...frame: Parameters<FrameStream['write']>): boolean {
    this.onSpoken();
    return !this.isClosed && this.frames.write(...frame);
  }

  private unreachable(why: string): Error {
    return networkError('PEER_UNREACHABLE', `The peer ${this.peer} ${why}.`);
  }
}

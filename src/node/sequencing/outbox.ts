import type { PeerId } from '../../network/network.js';
import type { PublicKey } from '../../protocol/keys/address.js';
import type { Context } from '../context.js';
import type { Roster } from '../heartbeats/roster.js';
import { encode, type Message } from '../peers/wire.js';

/** The only way out for proposals and votes. Nothing leaves before every write that was asked for so far is synced. */
export class Outbox {
  constructor(
    private readonly context: Context,
    private readonly roster: Roster,
    private readonly validators: readonly PublicKey[],
  ) {}

  /** Straight to the validators, which is quicker than gossip; and by gossip too if some live one is no neighbour. */
  broadcast(messages: Message[]): void {
    const { network, key } = this.context;
    if (this.validators.length === 1) return;
    this.onceSynced(messages, (payload) => {
      const neighbours = network.peers();
      let reachedAll = true;
      for (const validator of this.validators) {
        if (validator === key.publicKey) continue;
        const peer = this.roster.peerOf(validator);
        if (peer !== undefined && neighbours.includes(peer)) network.send(peer, payload);
        else if (this.roster.isLive(validator)) reachedAll = false;
      }
      if (!reachedAll) network.gossip('consensus', payload);
    });
  }

  gossip(messages: Message[]): void {
    this.onceSynced(messages, (payload) => this.context.network.gossip('consensus', payload));
  }

  send(peer: PeerId, messages: Message[]): void {
    this.onceSynced(messages, (payload) => this.context.network.send(peer, payload));
  }

  private onceSynced(messages: Message[], send: (payload: string) => void): void {
    const { life, store } = this.context;
    if (messages.length > 0) life.when(store.synced(), () => messages.forEach((message) => send(encode(message))));
  }
}

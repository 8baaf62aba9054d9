import type { Network, NetworkHandlers, Topic } from '../../src/network/network.js';
import type { Host } from './host.js';
import type { World } from './world.js';

export const CALM = { loss: 0, duplication: 0, delayMs: 1, jitterMs: 2 };
const BAN_MS = 5_000;

interface Gossip {
  topic: Topic;
  payload: string;
  seenBy: Set<Host>;
}

/** Connections, and what becomes of the messages on them. Gossip floods, and each node relays what it accepts. */
export class SimulatedNetwork {
  weather = CALM;
  /** Which pairs would connect if nothing stood in their way. */
  topology = (_a: Host, _b: Host) => true;
  /** Each loses some messages on their way, and leaves the connection open. */
  readonly filters = new Set<(from: Host, to: Host, payload: string) => boolean>();
  /** Each closes the connections of some pairs. */
  readonly cuts = new Set<(a: Host, b: Host) => boolean>();
  readonly drops: { by: Host; peer: Host; reason: string }[] = [];
  private readonly handlers = new Map<Host, NetworkHandlers>();
  /** A connection is an object, so that what was sent on one is not delivered on the next. */
  private readonly connections = new Map<Host, Map<Host, object>>();

  constructor(private readonly world: World) {}

  /** `isCurrent` is false once the process that was given this network has crashed. */
  endpoint(host: Host, isCurrent: () => boolean): Network {
    const named = (peer: string) => (isCurrent() ? this.neighbours(host).find(({ name }) => name === peer) : undefined);
    const sending = (payload: string) => isCurrent() && this.world.audit.sawSent(host, payload);
    return {
      self: host.name,
      start: async (handlers) => {
        if (!isCurrent()) return;
        this.handlers.set(host, host.conduct.listen?.(handlers) ?? handlers);
        this.reconnect();
      },
      stop: async () => {
        if (isCurrent()) this.detach(host);
      },
      peers: () => this.neighbours(host).map(({ name }) => name),
      gossip: (topic, payload) => {
        sending(payload);
        if (isCurrent()) this.flood(host, { topic, payload, seenBy: new Set([host]) });
      },
      send: (peer, payload) => {
        const to = named(peer);
        sending(payload);
        if (to) this.send(host, to, payload);
      },
      ask: (peer, payload, timeoutMs) => this.ask(host, named(peer), payload, timeoutMs),
      drop: (peer, reason) => {
        const dropped = this.world.hosts.find(({ name }) => name === peer);
        if (dropped && isCurrent()) this.ban(host, dropped, reason);
      },
    };
  }

  neighbours(host: Host): Host[] {
    return [...(this.connections.get(host)?.keys() ?? [])];
  }

  send(from: Host, to: Host, payload: string): void {
    this.carry(from, to, payload, (handlers, carried) => handlers.onMessage(carried, from.name));
  }

  ask(from: Host, to: Host | undefined, question: string, timeoutMs: number): Promise<string> {
    return new Promise((resolve, reject) => {
      if (!to) return reject(new Error('No such neighbour.'));
      from.after(timeoutMs, () => reject(new Error('No answer.')));
      // An answer belongs to the connection of its question. On a later one it would wake a process that has crashed.
      const connection = this.connections.get(from)?.get(to);
      const reply = (payload: string, settle: (carried: string) => void) => {
        if (this.connections.get(to)?.get(from) === connection)
          this.carry(to, from, payload, (_, carried) => settle(carried));
      };
      this.carry(from, to, question, (handlers) => {
        handlers.onQuestion(question, from.name).then(
          (answer) => reply(answer, resolve),
          (error) => reply('', () => reject(error)),
        );
      });
    });
  }

  detach(host: Host): void {
    this.handlers.delete(host);
    this.reconnect();
  }

  /** Opens and closes connections until they are as they should be. */
  reconnect(): void {
    const { hosts } = this.world;
    hosts.forEach((a, index) => {
      for (const b of hosts.slice(0, index)) {
        const allowed = this.topology(a, b) && ![...this.cuts].some((cut) => cut(a, b) || cut(b, a));
        const wanted = allowed && this.handlers.has(a) && this.handlers.has(b);
        if (wanted === Boolean(this.connections.get(a)?.has(b))) continue;
        const connection = wanted ? {} : undefined;
        this.link(a, b, connection);
        this.link(b, a, connection);
      }
    });
  }

  private link(host: Host, peer: Host, connection: object | undefined): void {
    const own = this.connections.get(host) ?? new Map();
    this.connections.set(host, own);
    if (connection) own.set(peer, connection);
    else own.delete(peer);
    const handlers = this.handlers.get(host);
    if (handlers) host.after(0, () => (connection ? handlers.onPeerUp(peer.name) : handlers.onPeerDown(peer.name)));
  }

  private ban(by: Host, peer: Host, reason: string): void {
    this.drops.push({ by, peer, reason });
    const cut = (a: Host, b: Host) => a === by && b === peer;
    this.cuts.add(cut);
    this.reconnect();
    this.world.scheduler.after(BAN_MS, () => {
      this.cuts.delete(cut);
      this.reconnect();
    });
  }

  private flood(from: Host, gossip: Gossip): void {
    for (const to of this.neighbours(from)) {
      if (gossip.seenBy.has(to)) continue;
      this.carry(from, to, gossip.payload, (handlers, payload) => {
        if (gossip.seenBy.has(to)) return;
        gossip.seenBy.add(to);
        if (handlers.onGossip(gossip.topic, payload, from.name) === 'accept') this.flood(to, { ...gossip, payload });
      });
    }
  }

  private carry(from: Host, to: Host, sent: string, deliver: (handlers: NetworkHandlers, payload: string) => void) {
    const { random } = this.world;
    const { loss, duplication, delayMs, jitterMs } = this.weather;
    const connection = this.connections.get(from)?.get(to);
    const payload = from.conduct.tamper ? from.conduct.tamper(sent, to) : sent;
    if (!connection || payload === undefined || random.chance(loss)) return;
    for (const loses of this.filters) if (loses(from, to, payload)) return;
    for (let copies = random.chance(duplication) ? 2 : 1; copies > 0; copies--) {
      to.after(delayMs + jitterMs * random.next() ** 2, () => {
        // What is on the wire still arrives after its sender has gone.
        const handlers = (this.connections.get(to)?.get(from) ?? connection) === connection && this.handlers.get(to);
        if (handlers) deliver(handlers, payload);
      });
    }
  }
}

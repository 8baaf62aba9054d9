// A validator or a follower, on a clock, a store and a network that it is given.
// Promises: a receipt, a height or a vote leaves the node only once it is on the disk; nothing that a peer sends can
// stop it, short of a fork that the validators signed; after a `HaltError` it does nothing more.
// Relies on: one thread, so that no two parts run at once; a store whose synced writes stay written.
// life/phase.ts says when it may vote, and life/conductor.ts how its parts hear of each other.
import type { HaltError } from '../protocol/errors.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { allowCompiledSchema } from '../protocol/requests/request-checks.js';
import type { Request } from '../protocol/requests/request.js';
import type { RequestStatus } from '../shapes/entries.js';
import type { NodeStatus } from '../shapes/status.js';
import type { ExecutedBlock, Store } from '../storage/store.js';
import { Chain } from './chain.js';
import type { Context } from './context.js';
import { nodeError } from './error-codes.js';
import { ForkError } from './fork.js';
import { SteadyClock } from './heartbeats/steady-clock.js';
import { Conductor, type Past } from './life/conductor.js';
import { Lifetime } from './lifetime.js';
import { NODE_TIMES_MS } from './limits.js';
import { Parts } from './parts.js';
import type { NodePorts } from './ports.js';
import type { NodeService } from './service.js';
import { statusOf, warningsOf } from './status.js';
import { Switchboard } from './peers/switchboard.js';

export interface NodeOptions extends Past {
  /** A node at height 0 fetches the present state in place of the whole history. */
  snapshotSync?: boolean;
}

/** A validator or a follower. It starts and stops its network; its store is the caller's to open and close. */
export class StipulaNode implements NodeService {
  readonly store: Store;
  /** Resolves if the node cannot go on. From then on it does nothing, and waits for `stop`. */
  readonly halted: Promise<HaltError>;
  private readonly context: Context;
  private readonly parts: Parts;
  private readonly conductor: Conductor;
  private restored = false;
  private warnings = new Set<string>();

  constructor(ports: NodePorts, { snapshotSync = false, knownPeers = [], isFounding = false }: NodeOptions = {}) {
    allowCompiledSchema();
    const life = new Lifetime(ports.clock);
    this.store = ports.store;
    this.halted = life.halted;
    const clock = new SteadyClock(ports.clock, ports.store.genesis.limits.clock_tolerance_ms);
    this.context = { ...ports, clock, life, chain: new Chain(ports.store), tell: (news) => this.conductor.tell(news) };
    this.parts = new Parts(this.context, snapshotSync);
    this.conductor = new Conductor(this.context, this.parts, { knownPeers, isFounding });
    ports.store.onCorruption = (error) => life.halt(error);
    void life.halted.then((error) => error instanceof ForkError && ports.log.error({ ...error.fork }, 'Found a fork'));
  }

  async start(): Promise<void> {
    const { life, network } = this.context;
    const { sequencer, saved, entrance } = this.parts;
    life.run(() => {
      sequencer.open();
      saved.restore(entrance);
      this.restored = true;
    });
    await network.start(new Switchboard(this.context, this.parts));
    this.conductor.tell({ type: 'started' });
    if (this.store.lostUpTo !== undefined) life.run(() => this.logWarnings());
    life.after(NODE_TIMES_MS.heartbeat, () => this.tick());
  }

  async stop(): Promise<void> {
    const { life, network, log } = this.context;
    const { gossip, saved, server } = this.parts;
    life.run(() => gossip.flush());
    life.end();
    const saving = this.restored ? saved.save(Infinity) : Promise.resolve();
    await Promise.all([
      saving.catch((error: unknown) => log.debug({ err: error }, 'Could not save the pending requests')),
      server.releaseIdleFor(0),
      network.stop(),
    ]);
  }

  submit(request: Request): RequestStatus {
    if (!this.context.life.running || this.conductor.phase === 'halted') throw nodeError('NODE_STOPPED');
    return this.parts.entrance.submit(request);
  }

  expect(request: Request): void {
    this.parts.entrance.expect(request, 'client');
  }

  isFull(): boolean {
    return this.parts.mempool.isFull('client');
  }

  statusOf(requestId: Hash): RequestStatus | undefined {
    return this.parts.entrance.statusOf(requestId);
  }

  status(): NodeStatus {
    return statusOf(this.context, this.parts);
  }

  timeMs(): number {
    return this.parts.time.chainTimeMs;
  }

  horizonMs(): number {
    return this.parts.time.horizonMs(this.parts.sequencer.stance);
  }

  onBlock(listener: (block: ExecutedBlock) => void): () => void {
    return this.parts.committer.subscribe(listener);
  }

  private tick(): void {
    this.context.life.after(NODE_TIMES_MS.heartbeat, () => this.tick());
    this.conductor.tell({ type: 'tick' });
    this.logWarnings();
  }

  /** Each once, though its figures may change. */
  private logWarnings(): void {
    const present = new Map(warningsOf(this.context, this.parts).map((text) => [text.replaceAll(/\d+/g, ''), text]));
    for (const [kind, text] of present) if (!this.warnings.has(kind)) this.context.log.warn({}, text);
    this.warnings = new Set(present.keys());
  }
}

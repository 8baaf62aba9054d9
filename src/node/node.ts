import type { HaltError } from '../protocol/errors.js';
import type { Hash } from '../protocol/hash.js';
import { allowCompiledSchema } from '../protocol/request-checks.js';
import type { Request } from '../protocol/request.js';
import type { ExecutedBlock, Store } from '../storage/store.js';
import { Chain } from './chain.js';
import type { Context } from './context.js';
import { nodeError } from './error-codes.js';
import { ForkError } from './fork.js';
import { SteadyClock } from './heartbeats/steady-clock.js';
import { Lifetime } from './lifetime.js';
import { NODE_LIMITS, NODE_TIMES_MS } from './limits.js';
import { assemble, type Parts } from './parts.js';
import type { NodePorts } from './ports.js';
import type { Past } from './sequencing/rejoin.js';
import type { NodeService, NodeStatus, RequestStatus } from './service.js';
import { isStalled, statusOf, warningsOf } from './status.js';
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
  private restored = false;
  private warnings = new Set<string>();

  constructor(ports: NodePorts, { snapshotSync = false, ...past }: NodeOptions = {}) {
    allowCompiledSchema();
    const life = new Lifetime(ports.clock);
    this.store = ports.store;
    this.halted = life.halted;
    const clock = new SteadyClock(ports.clock, ports.store.genesis.limits.clock_tolerance_ms);
    this.context = { ...ports, clock, life, chain: new Chain(ports.store) };
    this.parts = assemble(this.context, snapshotSync, past);
    ports.store.onCorruption = (error) => life.halt(error);
    void life.halted.then((error) => error instanceof ForkError && ports.log.error({ ...error.fork }, 'Found a fork'));
  }

  async start(): Promise<void> {
    const { life, network } = this.context;
    const { sequencer, saved, entrance, rejoin } = this.parts;
    life.run(() => {
      sequencer.open();
      saved.restore(entrance);
      this.restored = true;
    });
    await network.start(new Switchboard(this.context, this.parts));
    life.run(() => rejoin.check());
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
    if (!this.context.life.running || this.parts.forks.isBinding) throw nodeError('NODE_STOPPED');
    return this.parts.entrance.submit(request);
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

  onBlock(listener: (block: ExecutedBlock) => void): () => void {
    return this.parts.committer.subscribe(listener);
  }

  /** All that an idle node does. */
  private tick(): void {
    const { life, store } = this.context;
    const { roster, time, sequencer, entrance, pulse, catchUp, rejoin, server } = this.parts;
    life.after(NODE_TIMES_MS.heartbeat, () => this.tick());
    roster.forgetSilent();
    for (const heard of roster.all) this.parts.forks.heard(heard);
    time.update();
    sequencer.review();
    if (!store.importing) entrance.expireUpTo(time.horizonMs(sequencer.stance));
    rejoin.check();
    catchUp.advance();
    catchUp.logProgress();
    pulse.beat();
    life.when(Promise.all([this.saveIfStalled(), server.releaseIdleFor(NODE_TIMES_MS.snapshotIdle)]), () => undefined);
    this.logWarnings();
  }

  /** Requests that cannot commit for now may be on no other node, so they are kept safe from a crash too. */
  private async saveIfStalled(): Promise<void> {
    const { mempool, saved } = this.parts;
    if (mempool.size === 0 || isStalled(this.context, this.parts)) await saved.save(NODE_LIMITS.stalledSaveBytes);
  }

  /** Each once, though its figures may change. */
  private logWarnings(): void {
    const present = new Map(warningsOf(this.context, this.parts).map((text) => [text.replaceAll(/\d+/g, ''), text]));
    for (const [kind, text] of present) if (!this.warnings.has(kind)) this.context.log.warn({}, text);
    this.warnings = new Set(present.keys());
  }
}

import type { NetworkHandlers } from '../../src/network/network.js';
import { StipulaNode } from '../../src/node/node.js';
import { Store } from '../../src/storage/store.js';
import { SimulatedDisk } from './simulated-disk.js';
import { standInVerify, type StandInKey } from './stand-in-keys.js';
import type { World } from './world.js';

/** How a faulty host departs from the production node that runs inside it. */
export interface Conduct {
  /** Gives what a neighbour gets in place of a payload, or undefined for nothing. */
  tamper?(payload: string, to: Host): string | undefined;
  listen?(handlers: NetworkHandlers): NetworkHandlers;
}

/** One machine: a disk, a clock, and the production node for as long as its process lives. */
export class Host {
  readonly disk = new SimulatedDisk();
  node: StipulaNode | undefined;
  halt: (Error & { code: string }) | undefined;
  conduct: Conduct = {};
  /** Nothing is asked of a faulty host, and nothing that it says is believed. */
  faulty = false;
  /** It has lost synced writes, so it may contradict its own votes. All else is asked of it. */
  forgetful = false;
  skewMs = 0;
  /** Time that has passed on the wall clock alone, as the system knows. */
  asleepMs = 0;
  knownPeers: string[] = [];
  diskMs = 2;
  snapshotSync = false;
  signaturesChecked = 0;
  readonly logged: { level: string; message: string; facts: Record<string, unknown> }[] = [];
  /** Told of each payload that the node hands to its network. */
  onSend: ((payload: string) => void) | undefined;
  private process: object | undefined;
  private held: (() => void)[] | undefined;

  constructor(
    private readonly world: World,
    readonly name: string,
    readonly key: StandInKey,
  ) {}

  get height(): number {
    return this.node?.store.head.height ?? -1;
  }

  get isDown(): boolean {
    return !this.process;
  }

  /** Whether a client could reach it. */
  get isServing(): boolean {
    return this.node !== undefined && !this.held && !this.halt;
  }

  /** Runs in this host's present process: never if that crashes, and not while it is paused. */
  after(delayMs: number, run: () => void): () => void {
    const { process } = this;
    let cancelled = false;
    const task = () => {
      if (this.process !== process || cancelled) return;
      if (this.held) this.held.push(task);
      else run();
    };
    const cancel = this.world.scheduler.after(delayMs, task);
    return () => {
      cancelled = true;
      cancel();
    };
  }

  start(): void {
    if (this.process) return;
    this.process = {};
    this.halt = undefined;
    this.boot(this.process).catch((error) => this.world.audit.fail(`${this.name} did not start: ${error.stack}`));
  }

  crash(): void {
    this.world.audit.sawCrash(this);
    this.end();
  }

  /** A clean stop. */
  async stop(): Promise<void> {
    const { node, process } = this;
    if (!node) return;
    this.node = undefined;
    await node.stop();
    await node.store.close();
    if (this.process === process) this.end();
  }

  pause(): void {
    this.held ??= [];
  }

  resume(): void {
    const held = this.held ?? [];
    this.held = undefined;
    for (const task of held) this.world.scheduler.after(0, task);
  }

  private end(): void {
    this.process = this.node = this.held = undefined;
    this.disk.crash(this.world.random);
    this.world.network.detach(this);
  }

  private async boot(process: object): Promise<void> {
    const { world } = this;
    const isFounding = this.disk.writes === 0;
    const disk = this.disk.open((run) => this.after(this.diskMs * (0.5 + world.random.next()), run));
    const store = await Store.open(disk, world.genesis, { checkpointRecords: world.checkpointRecords });
    const node = new StipulaNode(
      {
        store,
        key: this.key,
        network: world.network.endpoint(this, () => this.process === process),
        clock: {
          nowMs: () => world.timeMs + this.skewMs,
          monotonicMs: () => world.scheduler.nowMs,
          asleepMs: () => this.asleepMs,
          after: (delayMs, run) => this.after(delayMs, run),
        },
        log: { debug() {}, info: this.log('info'), warn: this.log('warn'), error: this.log('error') },
        verify: (publicKey, hash, signature) => {
          this.signaturesChecked++;
          return standInVerify(publicKey, hash, signature);
        },
      },
      { snapshotSync: this.snapshotSync, knownPeers: this.knownPeers, isFounding },
    );
    node.onBlock((block) => world.audit.sawBlock(this, block));
    void node.halted.then((error) => (this.halt = error));
    await node.start();
    this.node = node;
  }

  private log(level: string) {
    return (facts: Record<string, unknown>, message: string) => {
      this.logged.push({ level, message, facts });
      this.world.trace?.(`${this.name} ${level}: ${message} ${JSON.stringify(facts)}`);
    };
  }
}

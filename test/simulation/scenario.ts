// One run: a cast of nodes, a stretch of faults under load, healing, and the checks. All of it follows from the seed.
import { quorumOf } from '../../src/protocol/blocks/block.js';
import { DEFAULT_CHAIN_LIMITS, PROTOCOL_VERSION } from '../../src/protocol/blocks/genesis.js';
import { AT_ONCE } from '../../src/protocol/rules.js';
import { cutOff, FAULTS, type Mend } from './faults.js';
import { checkEnd, unfinished } from './final-checks.js';
import type { Host } from './host.js';
import { FAULTY_VALIDATORS, lyingInSync } from './liars.js';
import { Random } from './random.js';
import { Trial } from './trial.js';
import { Workload } from './workload.js';
import { World } from './world.js';

const FAULTS_MS = 16_000;
const HEALING_MS = 60_000;
const HOUR_MS = 3_600_000;

export interface Run {
  world: World;
  /** What happened in it, by name. */
  features: Set<string>;
}

/** Throws an error that names the seed. */
export async function simulate(seed: number, trace?: (line: string) => void): Promise<Run> {
  const scenario = new Scenario(seed, trace);
  try {
    await scenario.play();
  } catch (cause) {
    const again = `node --import tsx test/simulation/run.ts --from ${seed} --seeds 1 --trace`;
    throw new Error(
      `Seed ${seed} failed ${cause.message}\n  It had: ${[...scenario.features].join('; ')}.\n  ${again}`,
      { cause },
    );
  }
  return scenario;
}

class Scenario implements Run {
  readonly world: World;
  readonly features = new Set<string>();
  private readonly random: Random;
  private readonly validators: Host[];
  private readonly workload: Workload;
  private readonly mends = new Set<Mend>();
  private readonly lateJoiners: Host[] = [];
  private healed = false;

  constructor(seed: number, trace?: (line: string) => void) {
    // Apart from the world's, so that a change in the node leaves each seed its cast.
    this.random = new Random(`cast ${seed}`);
    this.world = new World(seed, this.random.pick([1, 4, 4, 4, 4, 4, 6, 7]), {
      protocol_version: seed % 4 === 0 ? 1 : PROTOCOL_VERSION,
      // Small blocks make a flood cheap.
      limits: { ...DEFAULT_CHAIN_LIMITS, block_requests: 6, deadlines_per_block: 4 },
    });
    this.world.trace = trace && ((line) => trace(`${this.world.scheduler.nowMs.toFixed(1)} ${line}`));
    this.world.checkpointRecords = [3, 11, 40][seed % 3];
    this.validators = [...this.world.hosts];
    this.workload = new Workload(this.world);
    this.note(`${this.validators.length} validators`);
    this.note(`protocol ${this.world.genesis.protocol_version}`);
  }

  async play(): Promise<void> {
    const { world, workload } = this;
    this.cast();
    for (const host of world.hosts) if (!this.lateJoiners.includes(host)) host.start();
    await world.run(50);
    if (this.validators.length === 6) await this.splitEvenly();
    workload.start();
    this.planJoinsAndChanges();
    this.beginFault();
    await world.run(FAULTS_MS);
    await this.heal();
    await new Trial(world, (feature) => this.note(feature)).play();
    await this.settle();
    checkEnd(world);
    await world.run(0);
  }

  private note(feature: string): void {
    this.features.add(feature);
    this.world.trace?.(`--- ${feature}`);
  }

  private at(lowMs: number, highMs: number, run: () => void): void {
    this.world.scheduler.after(this.random.between(lowMs, highMs), () => this.healed || run());
  }

  private cast(): void {
    const { world, random, validators } = this;
    if (random.chance(0.4) || validators.length === 1) world.addHost('follower');
    const tolerated = validators.length - quorumOf(validators.length);
    const suspects = random.shuffled(validators).slice(0, random.chance(0.7) ? tolerated : 0);
    for (const host of suspects) this.corrupt(host);
    if (suspects.length === 0 && random.chance(0.6)) this.thinOutLinks();
    if (!random.chance(0.4)) return;
    const joiner = world.addHost('joiner');
    joiner.snapshotSync = random.chance(0.5);
    this.lateJoiners.push(joiner);
    if (random.chance(0.6)) {
      this.note('a lying sync peer');
      lyingInSync(world, world.addHost('liar'));
    }
  }

  /** Each of these counts as one of the faulty third. */
  private corrupt(host: Host): void {
    const kind = this.random.pick([
      ...Object.keys(FAULTY_VALIDATORS),
      'a clock an hour wrong',
      'lost writes',
      'a reset',
    ]);
    this.note(kind);
    if (kind === 'a clock an hour wrong') host.skewMs = this.random.pick([HOUR_MS, -HOUR_MS]);
    else if (kind in FAULTY_VALIDATORS) {
      host.faulty = true;
      FAULTY_VALIDATORS[kind](this.world, host);
    } else {
      host.forgetful = kind === 'lost writes';
      this.at(2_000, FAULTS_MS, () => {
        host.crash();
        if (host.forgetful)
          host.disk.loseNewestWrites(this.random.pick([1, 2, 3, 20]), { keepMark: this.world.random.chance(0.5) });
        else host.disk.wipe({ keepLocal: true });
        host.start();
      });
    }
  }

  private thinOutLinks(): void {
    const { world } = this;
    const line = this.random.shuffled(world.hosts);
    const hub = line.find(({ name }) => name === 'follower');
    this.note(hub ? 'validators linked through a follower' : 'validators linked in a chain');
    world.network.topology = (a, b) => {
      if (!line.includes(a) || !line.includes(b)) return true;
      return hub ? a === hub || b === hub : Math.abs(line.indexOf(a) - line.indexOf(b)) === 1;
    };
  }

  private async splitEvenly(): Promise<void> {
    const { world } = this;
    this.note('six split evenly');
    const mend = cutOff(world, this.random.shuffled(this.validators).slice(0, 3));
    for (const host of world.honest) if (host.node) host.node.submit(world.faucet());
    await world.run(7_000);
    if (world.hosts.some(({ height }) => height > 0)) world.audit.fail('three of six validators committed a block');
    mend();
  }

  private planJoinsAndChanges(): void {
    const { world, random } = this;
    for (const joiner of this.lateJoiners) {
      this.note(joiner.snapshotSync ? 'a late joiner by snapshot' : 'a late joiner by blocks');
      this.at(3_000, FAULTS_MS, () => joiner.start());
    }
    const govern = (changes: object, sequel?: () => void) => {
      const [host] = world.honest.filter(({ isServing }) => isServing).sort((a, b) => b.height - a.height);
      if (host?.height === world.audit.blocks.length) this.workload.send(world.governance(changes, host), sequel);
    };
    if (world.genesis.protocol_version < PROTOCOL_VERSION && random.chance(0.5)) {
      const upgrade = { protocol_version: PROTOCOL_VERSION, height: AT_ONCE };
      this.at(0, FAULTS_MS, () => govern({ upgrade }, () => this.note('an upgrade')));
    }
    const newcomer = world.hosts.find(({ name }) => name === 'follower');
    if (!newcomer || !random.chance(0.6)) return;
    const add = { add_validators: [{ name: newcomer.name, public_key: newcomer.key.publicKey }] };
    const remove = { remove_validators: [random.pick(this.validators).key.publicKey] };
    this.at(0, FAULTS_MS / 2, () =>
      govern(add, () => {
        this.note('a change of validators');
        govern(remove);
      }),
    );
  }

  private beginFault(): void {
    const hidden = 'a step of a round hidden from some';
    const name = this.random.pick([...Object.keys(FAULTS), hidden, hidden]);
    this.note(name);
    const mend = FAULTS[name](this.world);
    this.mends.add(mend);
    this.at(200, name === hidden ? 12_000 : 6_000, () => {
      this.world.trace?.(`--- end of ${name}`);
      this.mends.delete(mend);
      mend();
    });
    this.at(500, 5_000, () => this.beginFault());
  }

  /** Faulty validators stay faulty. */
  private async heal(): Promise<void> {
    const { world } = this;
    this.healed = true;
    world.trace?.('--- healing');
    this.workload.stop();
    for (const mend of this.mends) mend();
    for (const host of world.hosts) host.start();
    // Shows that the chain is alive even if nothing else is pending.
    await world.run(2_500);
    this.workload.send(world.faucet());
    await world.run(500);
    await this.settle();
  }

  private async settle(): Promise<void> {
    const { world } = this;
    for (let waitedMs = 0; waitedMs < HEALING_MS; waitedMs += 500) {
      if (!unfinished(world)) return;
      await world.run(500);
    }
    world.audit.fail(`${HEALING_MS / 1000} s after healing, ${unfinished(world)}`);
    await world.run(0);
  }
}

// What can befall honest nodes. Each fault begins when it is called, and returns what ends it.
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { MAX_HONEST_SKEW_MS } from './audit.js';
import type { Host } from './host.js';
import { CALM } from './simulated-network.js';
import type { World } from './world.js';

export type Mend = () => void;

export function lose(world: World, filter: (from: Host, to: Host, payload: string) => boolean): Mend {
  world.network.filters.add(filter);
  return () => world.network.filters.delete(filter);
}

/** Closes the connections between some hosts and the rest. */
export function cutOff(world: World, side: Host[]): Mend {
  const { network } = world;
  const cut = (a: Host, b: Host) => side.includes(a) && !side.includes(b);
  network.cuts.add(cut);
  network.reconnect();
  return () => {
    network.cuts.delete(cut);
    network.reconnect();
  };
}

const someHosts = ({ hosts, random }: World) => hosts.filter(() => random.chance(0.4));
const running = ({ hosts }: World) => hosts.filter(({ isDown }) => !isDown);

function crash(hosts: Host[]): Mend {
  for (const host of hosts) host.crash();
  return () => hosts.forEach((host) => host.start());
}

export const FAULTS: Record<string, (world: World) => Mend> = {
  'loss, duplication and reordering'({ network, random }) {
    const [loss, duplication] = [random.pick([0, 0.1, 0.4]), random.pick([0, 0.3])];
    network.weather = { loss, duplication, delayMs: random.between(1, 50), jitterMs: random.pick([20, 300, 2_000]) };
    return () => (network.weather = CALM);
  },

  /** Also when it is sent again. This is what splits validators into those who lock or commit and those who do not. */
  'a step of a round hidden from some'(world) {
    const [salt, share] = [world.random.next(), world.random.pick(['5', '8', 'a'])];
    return lose(world, (_, to, payload) => {
      const { type, votes, header, round, certificate } = JSON.parse(payload.split('\n', 1)[0] || '{}');
      if (type === 'have') return true;
      const step = votes?.at(-1) ?? (header ? { type, height: header.height, round } : certificate);
      if (!step || (header && share !== '5')) return false;
      return sha256(`${salt} ${to.name} ${step.type ?? 'prevote'} ${step.height} ${step.round}`) < share;
    });
  },

  'a partition that closes connections': (world) => cutOff(world, someHosts(world)),

  'a silent partition'(world) {
    const side = someHosts(world);
    return lose(world, (from, to) => side.includes(from) !== side.includes(to));
  },

  'a one-way partition'(world) {
    const side = someHosts(world);
    return lose(world, (from, to) => side.includes(from) && !side.includes(to));
  },

  'a pause'(world) {
    const hosts = someHosts(world);
    for (const host of hosts) host.pause();
    return () => hosts.forEach((host) => host.resume());
  },

  'clock skew'({ hosts, random }) {
    const rightClocks = hosts.filter(({ skewMs }) => Math.abs(skewMs) <= MAX_HONEST_SKEW_MS);
    for (const host of rightClocks) host.skewMs = random.between(-MAX_HONEST_SKEW_MS, MAX_HONEST_SKEW_MS);
    return () => undefined;
  },

  'a slow disk'({ hosts, random }) {
    const host = random.pick(hosts);
    host.diskMs = random.between(20, 600);
    return () => (host.diskMs = 2);
  },

  'a crash': (world) => crash(running(world).filter(() => world.random.chance(0.3))),

  'a crash of all': (world) => crash(running(world)),

  /** Moments after a node has sent something, when its next write is under way. It is back at once. */
  'crashes in the middle of rounds'(world) {
    const { random, scheduler } = world;
    const hosts = someHosts(world);
    for (const host of hosts) {
      host.onSend = (payload) => {
        if (!/^\{"type":"(votes|proposal)"/.test(payload) || !random.chance(0.15)) return;
        const delayMs = random.pick([0, 0, 1, 2, 4]);
        // If its last words reach nobody, then nobody can remind it of them.
        if (random.chance(0.5))
          scheduler.after(
            delayMs,
            lose(world, (from) => from === host),
          );
        host.after(delayMs, () => scheduler.after(random.between(1, 300), crash([host])));
      };
    }
    return () => hosts.forEach((host) => (host.onSend = undefined));
  },

  'a clean restart'(world) {
    const host = world.random.pick(world.hosts);
    if (host.isServing)
      void host.stop().then(() => world.scheduler.after(world.random.between(1, 2_000), () => host.start()));
    return () => undefined;
  },
};

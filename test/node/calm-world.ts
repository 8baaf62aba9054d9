// Nodes on simulated time, with no fault but those that a test makes.
import * as assert from 'uvu/assert';
import { encode } from '../../src/node/peers/wire.js';
import { voteHash } from '../../src/protocol/blocks/block.js';
import type { Request } from '../../src/protocol/requests/request.js';
import type { Host } from '../simulation/host.js';
import { World } from '../simulation/world.js';

export async function calmWorld(validators = 4, prepare: (world: World) => unknown = () => {}, genesis = {}) {
  const world = new World('calm', validators, genesis);
  prepare(world);
  for (const host of world.hosts) host.start();
  await world.run(100);
  return world;
}

export async function started(world: World, name: string, settings = {}): Promise<Host> {
  const host = Object.assign(world.addHost(name), settings);
  host.start();
  await world.run(100, () => host.isServing);
  return host;
}

export async function within(world: World, limitMs: number, done: () => unknown): Promise<void> {
  assert.ok(await world.run(limitMs, () => Boolean(done())), `not within ${limitMs} ms: ${String(done)}`);
}

export const hasReceipt = (host: Host, { id }: Request) => host.node?.statusOf(id)?.type !== undefined;

/** Waits for the receipt on every honest node that is serving, and returns it. */
export async function commit(world: World, host: Host, request = world.faucet(), limitMs = 300) {
  host.node!.submit(request);
  await within(world, limitMs, () => world.honest.every((it) => !it.isServing || hasReceipt(it, request)));
  return host.node!.statusOf(request.id);
}

export async function restart(world: World, host: Host): Promise<void> {
  void host.stop();
  await within(world, 100, () => host.isDown);
  host.start();
  await within(world, 100, () => host.isServing);
}

export function signedVote(world: World, { key }: Host, vote: object) {
  const whole = { type: 'prevote', round: 0, block_hash: null, ...vote };
  return { ...whole, public_key: key.publicKey, signature: key.sign(voteHash(world.chainId, whole)) };
}

export async function tell(world: World, from: Host, to: Host, message: object | string): Promise<void> {
  world.network.send(from, to, typeof message === 'string' ? message : encode(message));
  await world.run(10);
}

/** The first line of every payload that the hosts send from now on. */
export function overhear(hosts: Host[]) {
  const heard = [];
  for (const host of hosts) host.onSend = (payload) => heard.push(JSON.parse(payload.split('\n', 1)[0]));
  return heard;
}

// Bad input on the peer port of a real node, a new one each time. It must go on answering, and stay small.
//
//   npm run build && node --import tsx test/long/peer-port.long.ts [part of an input's name]
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { once } from 'node:events';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { topicName } from '../../src/network/protocols.js';
import { longestAnswer } from '../../src/node/peers/wire.js';
import { signMessage } from '../../src/protocol/requests/request.js';
import { fuzz } from '../network/boundary/fuzz.js';
import { DATA, HUGE_RSA_KEY, KIND, MIB, PING, SYN, WINDOW } from '../network/boundary/raw-peer.js';
import { endlessWindow, field, join, linkFrame, muxerFrame, neighbour } from '../network/boundary/raw-peer.js';
import {
  prefixed,
  published,
  rawSocket,
  repeat,
  stopRawPeers,
  stranger,
  varint,
} from '../network/boundary/raw-peer.js';
import { applied } from '../processes/load.js';
import { alice, exampleCode } from '../support/local-chain.js';
import { startDevnet } from '../support/nodes.js';
import { cleanUp } from '../support/processes.js';
import { skip } from '../support/skip.js';

const [SLOWEST_HEALTH_MS, MOST_GROWTH_MB] = [500, 80];
const FLOOD_MS = 3_000;
const LONGEST_ANSWER = longestAnswer('bodies');

/** On a thread of its own, so that the time which the test spends on its input does not count. */
const WATCHER = `
  const { parentPort, workerData: url } = require('node:worker_threads');
  let slowestMs = 0, isDone = false;
  parentPort.once('message', () => (isDone = true));
  const ask = async () => (await fetch(url, { signal: AbortSignal.timeout(20000) })).text();
  ask().then(async () => {
    parentPort.postMessage('ready');
    while (!isDone) {
      const startMs = performance.now();
      await ask();
      slowestMs = Math.max(slowestMs, performance.now() - startMs);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    parentPort.postMessage(slowestMs);
  });`;

const residentMb = (pid: number) =>
  Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
const several = (count: number, run) => Promise.all(Array.from({ length: count }, run));
const briefly = (writing: Promise<unknown>) => Promise.race([writing, sleep(FLOOD_MS)]);
const emptyObjects = (bytes: number) => `[${'{},'.repeat(bytes / 3)}{}]`;

async function flood(peer, write) {
  for (const endMs = performance.now() + FLOOD_MS; peer.isOpen() && performance.now() < endMs; await sleep(1)) {
    await briefly(write());
  }
}

const onSockets = (bytes: Buffer) => (node) => several(32, async () => (await rawSocket(node.p2p)).write(bytes));
const beneathMuxer = (bytes: Buffer) => async (node) => {
  const peer = await stranger(node.p2p);
  peer.deafen();
  await flood(peer, () => peer.write(bytes));
};
const onStream = (name: 'link' | 'gossip', bytes) => async (node, chain) => {
  const peer = await neighbour(node.p2p, { chain });
  await flood(peer, () => peer[name].write(bytes(chain)));
};
/** An offer makes the node ask. */
const asAnswer = (text: () => string) => async (node, chain) => {
  const { link } = await neighbour(node.p2p, { chain });
  await link.write(linkFrame(KIND.message, JSON.stringify({ type: 'offer', ids: ['0'.repeat(64)] })));
  while ((await link.read())[0] !== KIND.question);
  await briefly(link.write(linkFrame(KIND.answer, text())));
};

const INPUTS = {
  'an RSA key with a huge length': (node) => stranger(node.p2p, { forge: () => field(1, HUGE_RSA_KEY) }),
  'endless proposals': onSockets(repeat(prefixed('ls\n'), MIB)),
  'an endless length': onSockets(Buffer.alloc(4 * MIB, 0x80)),
  'a frame of 4 GiB for an unknown stream': async (node) => {
    const peer = await stranger(node.p2p);
    await peer.write(muxerFrame(DATA, 0, 99, 2 ** 32 - 1));
    await flood(peer, () => peer.write(Buffer.alloc(MIB)));
  },
  'full frames for an unknown stream': beneathMuxer(muxerFrame(DATA, 0, 99, 60_000, Buffer.alloc(60_000))),
  'pings whose replies are not read': beneathMuxer(repeat(muxerFrame(PING, SYN, 0, 1), 50_000)),
  'window updates': beneathMuxer(repeat(muxerFrame(WINDOW, 0, 99, 1), 50_000)),
  'empty frames on a stream that nobody reads': async (node, chain) => {
    const peer = await neighbour(node.p2p, { chain });
    await flood(peer, () => peer.write(repeat(muxerFrame(DATA, 0, Number(peer.inbound.id), 0), 50_000)));
  },
  'a long frame, a byte at a time': async (node, chain) => {
    const peer = await neighbour(node.p2p, { chain });
    await peer.link.write(join(varint(5 * MIB), [KIND.message]));
    await flood(peer, () => peer.write(repeat(muxerFrame(DATA, 0, peer.link.id, 1, Buffer.alloc(1)), 5_000)));
  },
  'long frames from twelve peers, never finished': (node, chain) =>
    several(12, async () => {
      const { link } = await neighbour(node.p2p, { chain });
      await briefly(link.write(join(varint(5 * MIB), Buffer.alloc(5 * MIB - 1, KIND.message))));
    }),
  'tiny link frames': onStream('link', () => repeat(linkFrame(KIND.ping), 50_000)),
  'tiny questions': onStream('link', () => repeat(linkFrame(KIND.question, '{"type":"snapshot"}'), 10_000)),
  'answers to no question': onStream('link', () => linkFrame(KIND.answer, Buffer.alloc(16 * MIB, 'a'))),
  'a request of empty objects': onStream('link', () =>
    linkFrame(KIND.message, `{"type":"requests"}\n${emptyObjects(4e6)}`),
  ),
  'the longest messages': onStream('link', () => linkFrame(KIND.message, `{"type":"requests"}\n${'a'.repeat(4e6)}\n€`)),
  'the longest gossip': onStream('gossip', (chain) =>
    prefixed(published(`{"type":"requests"}\n${'a'.repeat(4e6)}\n€`, chain)),
  ),
  'the longest question': onStream('link', () => linkFrame(KIND.question, `€${'a'.repeat(16e6)}`)),
  'an IHAVE of a million ids': onStream('gossip', (chain) =>
    prefixed(field(3, field(1, field(1, topicName(chain, 'requests')), repeat(field(2, 'abc'), 1_100_000)))),
  ),
  'full IWANTs': onStream('gossip', () => prefixed(field(3, field(2, repeat(field(1, Buffer.alloc(32)), 5_000))))),
  'empty gossip frames': onStream('gossip', () => Buffer.alloc(MIB)),
  'tiny gossip, each new': onStream('gossip', (chain) =>
    prefixed(Buffer.concat(Array.from({ length: 4_000 }, () => published('{"type":"requests"}', chain)))),
  ),
  'an answer of empty objects': asAnswer(() => emptyObjects(LONGEST_ANSWER - 10)),
  'the longest answer': asAnswer(() => `{}${`\n€${'a'.repeat(LONGEST_ANSWER / 3 - 10)}`.repeat(3)}`),
  'questions for large blocks from four peers that read nothing': (node, chain) =>
    several(4, async () => {
      const peer = await neighbour(node.p2p, { chain });
      peer.deafen();
      await peer.write(endlessWindow(peer.link.id));
      await flood(peer, () => peer.link.write(linkFrame(KIND.question, '{"type":"blocks","from":1,"count":128}')));
    }),
  'seeded faults at every layer': (node, chain) => fuzz(node.p2p, chain, 2, 40),
};

async function makeLargeBlocks(node, chain_id: string) {
  for (const nonce of ['a', 'b', 'c']) {
    const deploy = { deployer: alice.address, code: { ...exampleCode('rental'), source: nonce.repeat(800_000) } };
    await applied(node, signMessage({ chain_id, nonce, expires: Date.now() + 600_000, deploy }, [alice]));
  }
}

test.after.each(async () => {
  await stopRawPeers();
  await cleanUp();
});

for (const [name, send] of Object.entries(INPUTS).filter(([name]) => name.includes(process.argv[2] ?? ''))) {
  test(`a node stands ${name}`, async () => {
    if (process.platform !== 'linux') return skip(name, 'memory is read from /proc');
    const { nodes, chainId } = await startDevnet({ nodes: 1 });
    const [node] = nodes;
    if (name.includes('large blocks')) await makeLargeBlocks(node, chainId);
    const watcher = new Worker(WATCHER, { eval: true, execArgv: [], workerData: `${node.url}/health` });
    await once(watcher, 'message');
    const beforeMb = residentMb(node.pid);
    let grownMb = 0;
    const sampling = setInterval(() => (grownMb = Math.max(grownMb, residentMb(node.pid) - beforeMb)), 20);
    try {
      await send(node, chainId);
      await sleep(500);
      watcher.postMessage('done');
      const [slowestMs] = await once(watcher, 'message');
      const facts = `${name}: /health took ${slowestMs.toFixed()} ms at most, and the node grew by ${grownMb.toFixed()} MB`;
      console.log(facts);
      assert.ok(slowestMs < SLOWEST_HEALTH_MS && grownMb < MOST_GROWTH_MB, facts);
    } finally {
      clearInterval(sampling);
      await watcher.terminate();
    }
    await neighbour(node.p2p, { chain: chainId });
    assert.not.match(node.log(), /"level":(50|"error")/);
  });
}

test.run();

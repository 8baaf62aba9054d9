// A real node that is the only validator of its chain, behind a real HTTP server on loopback.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import { API_LIMITS } from '../../src/api/limits.js';
import { startApi } from '../../src/api/server.js';
import { createClient, developmentSigner } from '../../src/client/index.js';
import { developmentGenesis } from '../../src/ledger/development-genesis.js';
import { StipulaNode } from '../../src/node/node.js';
import { sodiumVerify } from '../../src/node/sodium.js';
import { addressOf } from '../../src/protocol/keys/address.js';
import { signMessage } from '../../src/protocol/requests/request.js';
import { Store } from '../../src/storage/store.js';
import { validatorKeys, validators } from './local-chain.js';
import { memoryDisk } from './memory-disk.js';

const account = async (name) => {
  const signer = await developmentSigner(name);
  return { ...signer, address: addressOf(signer.publicKey) };
};
export const [alice, bob, carol] = await Promise.all(['alice', 'bob', 'carol'].map(account));
export const exampleSource = (name: string) => readFileSync(`devnet/contracts/${name}.stipula`, 'utf8');

// A test that fails leaves its servers and subscriptions open, and they would keep the process from ending.
test.after(() => void setTimeout(() => process.exitCode && process.exit(), 200).unref());

const noPeers = {
  self: 'alone',
  start: async () => undefined,
  stop: async () => undefined,
  peers: () => [],
  gossip: () => undefined,
  send: () => undefined,
  ask: () => Promise.reject(new Error('There are no peers.')),
  drop: () => undefined,
};

const clock = {
  nowMs: () => Date.now(),
  monotonicMs: () => performance.now(),
  asleepMs: () => 0,
  after(delayMs: number, run: () => void) {
    const timer = setTimeout(run, delayMs);
    return () => clearTimeout(timer);
  },
};

/** Serves any NodeService. `errors` gathers what the server logs as its own faults. */
export async function serve(node, { rateLimit = false, port = 0 } = {}) {
  const errors = [];
  const quiet = () => undefined;
  const log = { debug: quiet, info: quiet, warn: quiet, error: (facts) => errors.push(facts) };
  const api = await startApi({ node, host: '127.0.0.1', port, log, rateLimit, p2pAddresses: () => ['/memory/0'] });
  async function http(path: string, init?: RequestInit) {
    const response = await fetch(api.url + path, init);
    const text = await response.text();
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }
  const post = (path: string, body) => http(path, { method: 'POST', body: JSON.stringify(body) });
  return { ...api, errors, http, post, client: createClient({ nodes: api.url }) };
}

export async function servedNode({ genesis: changes = {}, rateLimit = false, disk = memoryDisk() } = {}) {
  const genesis = { ...developmentGenesis(validators.slice(0, 1), Date.now() - 1000), ...changes };
  const store = await Store.open(disk, genesis);
  const quiet = () => undefined;
  const log = { debug: quiet, info: quiet, warn: quiet, error: console.error };
  const node = new StipulaNode(
    { store, network: noPeers, clock, log, verify: sodiumVerify, key: validatorKeys[0] },
    { isFounding: true },
  );
  await node.start();
  const served = await serve(node, { rateLimit });
  const { client } = served;
  let nonce = 0;
  const agreement = async (name, parties, terms) => ({
    contract: (await client.deploy({ source: exampleSource(name), signer: alice })).contract_id,
    parties,
    arguments: terms,
    assets: { '*': 'EUR' },
  });
  const world = {
    ...served,
    node,
    store,
    chainId: store.chainId,
    /** A signed envelope, for keys of local-chain.ts. */
    envelope: (action, keys = [], members = {}) =>
      signMessage(
        { chain_id: store.chainId, nonce: `n${nonce++}`, expires: node.timeMs() + 60_000, ...members, ...action },
        keys,
      ),
    gift: (to = carol, amount = '1') => world.envelope({ faucet: { account: to.address, amount, symbol: 'EUR' } }),
    rentalTerms: (terms = {}) =>
      agreement('rental', { Owner: alice.address, Renter: bob.address }, { price: '12', period: '2h', ...terms }),
    /** A rental from alice to bob, in @Offered. */
    offeredRental: async (terms = {}) => {
      const { instance_id: instance } = await client.agree({
        ...(await world.rentalTerms(terms)),
        signers: [alice, bob],
      });
      await client.call({ instance, function: 'offer', arguments: { description: 'a red bike' }, signer: alice });
      return instance;
    },
    paidRental: async () => {
      const instance = await world.offeredRental();
      await client.call({ instance, function: 'pay', payments: { money: '12' }, signer: bob });
      return instance;
    },
    /** An instance in which bob is to pay carol. */
    payment: async (amount: string) => {
      const terms = await agreement('payment', { Payer: bob.address, Payee: carol.address }, { amount });
      return (await client.agree({ ...terms, signers: [bob, carol] })).instance_id;
    },
    stop: async () => {
      await served.close();
      await node.stop();
      if (served.errors.length > 0) throw served.errors[0].err;
    },
  };
  return world;
}

/** Runs a test on a node of its own. */
export const onNode =
  (run: (world: Awaited<ReturnType<typeof servedNode>>) => Promise<void>, options?: Parameters<typeof servedNode>[0]) =>
  async () => {
    const world = await servedNode(options);
    try {
      await run(world);
    } finally {
      await world.stop();
    }
  };

/** Runs `job` under lower limits. One that has parts keeps those that are not given. */
export async function withLimits(lower, job: () => Promise<unknown>) {
  const usual = { ...API_LIMITS };
  for (const [name, limit] of Object.entries(lower)) {
    API_LIMITS[name] = typeof limit === 'object' ? { ...usual[name], ...limit } : limit;
  }
  try {
    await job();
  } finally {
    Object.assign(API_LIMITS, usual);
  }
}

/** Four validators of which one runs: requests are taken, and never commit. */
export const WITHOUT_QUORUM = { genesis: { validators } };

export const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  );

// Clients that keep a devnet busy with rental agreements, and afterwards hold it to every receipt that it gave.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import * as assert from 'uvu/assert';
import { requestId, signMessage } from '../../src/protocol/requests/request.js';
import { alice, bob, exampleCode } from '../support/local-chain.js';
import { startDevnet, untilAgreed, type RealNode } from '../support/nodes.js';
import { until } from '../support/wait.js';

const DAY_MS = 86_400_000;

export type RentalNet = Awaited<ReturnType<typeof startRentalNet>>;

/** A devnet with the rental example deployed. */
export async function startRentalNet() {
  const devnet = await startDevnet();
  const sign = (action: object, keys = []) =>
    signMessage({ chain_id: devnet.chainId, nonce: randomUUID(), expires: Date.now() + DAY_MS, ...action }, keys);
  const deploy = sign({ deploy: { deployer: alice.address, code: exampleCode('rental') } }, [alice]);
  const { contract_id } = await applied(devnet.nodes[0], deploy);
  const agreement = (period = '1h', [owner, renter] = [alice, bob]) => {
    const parties = { Owner: owner.address, Renter: renter.address };
    const terms = { arguments: { price: '1', period }, assets: { '*': 'EUR' } };
    return sign({ agreement: { contract_id, parties, ...terms } }, [owner, renter]);
  };
  return { ...devnet, sign, agreement };
}

export async function applied(node: RealNode, envelope: object, waitSeconds = 20) {
  const receipt = await node.http(`/v1/requests?wait=${waitSeconds}`, envelope);
  assert.is(receipt.status, 'applied', JSON.stringify(receipt));
  return receipt;
}

export async function untilApplied(node: RealNode, { message }, timeoutMs: number) {
  const isApplied = async () => (await node.http(`/v1/requests/${requestId(message)}`)).status === 'applied';
  await until('the request is applied', isApplied, timeoutMs);
}

/** One client for each node. A request whose node is away is sent again until it has a receipt. */
export function startLoad(net: RentalNet, nodes: RealNode[]) {
  const receipts = [];
  let [running, slowestMs] = [true, 0];
  const clients = nodes.map(async (node) => {
    while (running) {
      const [envelope, startMs] = [net.agreement(), performance.now()];
      const send = async () => {
        const answer = await node.http('/v1/requests?wait=5', envelope);
        return answer.height && answer;
      };
      receipts.push(await until('a request of the load has a receipt', send, 60_000));
      slowestMs = Math.max(slowestMs, performance.now() - startMs);
      await sleep(20);
    }
  });
  const ended = Promise.all(clients);
  ended.catch(() => (running = false));
  return {
    /** Waits for that many more blocks. */
    async flows(blocks = 8) {
      const highest = () => Math.max(0, ...receipts.map(({ height }) => height));
      await until('the load has begun', highest, 60_000);
      const goal = highest() + blocks;
      await until(`the load has reached height ${goal}`, () => highest() >= goal, 60_000);
    },
    async stop() {
      running = false;
      await ended;
      return { receipts, slowestMs };
    },
  };
}

/** One history on all the nodes, with every receipt as it was given, and no double vote. */
export async function assertNothingLost(nodes: RealNode[], receipts) {
  await untilAgreed(nodes, { minHeight: Math.max(...receipts.map(({ height }) => height)) });
  for (const node of nodes) {
    const kept = await Promise.all(receipts.map(({ request_id }) => node.http(`/v1/requests/${request_id}`)));
    assert.equal(kept, receipts);
    assert.equal((await node.status()).evidence, []);
  }
  assert.equal(new Set(receipts.map(({ status }) => status)), new Set(['applied']));
}

/** Until each node hears every validator, which it needs before it leads or votes. */
export async function untilLinked(nodes: RealNode[]) {
  for (const node of nodes) {
    await until('every validator is heard', async () => (await node.status()).validators.every(({ live }) => live));
  }
}

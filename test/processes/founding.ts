// A network that separate operators found with the commands of the manual, on loopback or in namespaces.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { addressOf, createClient, generateSecretKey, keySigner } from '../../src/client/index.js';
import { RealNode, untilAgreed } from '../support/nodes.js';
import { scratchFolder, stipula } from '../support/processes.js';

export interface Machine {
  host: string;
  port: number;
  p2pPort: number;
  /** Runs a command on that machine. */
  wrapper?: string[];
}

const NAMES = ['Rossi', 'Bianchi', 'Verdi', 'Neri', 'Gialli'];

async function makeOperator(machine: Machine, name: string) {
  const { host, port, p2pPort, wrapper } = machine;
  const cwd = scratchFolder();
  const node = new RealNode(join(cwd, 'node'));
  const description = join(cwd, 'description.json');
  const init = ['--dir', node.dir, '--name', name, '--announce', `${host}:${p2pPort}`, '--out', description];
  await stipula(['node', 'init', ...init], { cwd, wrapper });
  return {
    node,
    description,
    start: (...flags: string[]) => node.start(['--host', host, '--port', String(port), ...flags], { cwd, wrapper }),
    sign: (file: string) => stipula(['validators', 'sign', file, '--dir', node.dir], { cwd, wrapper, input: 'yes\n' }),
  };
}

/** The first four of five machines found it. The payer is a member with 1000.00 EUR. */
export async function foundNetwork(machines: Machine[]) {
  const operators = await Promise.all(machines.map((machine, index) => makeOperator(machine, NAMES[index])));
  const [payer, payee] = [await keySigner(await generateSecretKey()), await keySigner(await generateSecretKey())];
  const [from, to] = [addressOf(payer.publicKey), addressOf(payee.publicKey)];
  const founders = operators.slice(0, 4);
  const file = join(scratchFolder(), 'genesis.json');
  const terms = ['--issuer', from, '--member', to, '--asset', `EUR:2:${from}`, '--balance', `${from}:1000:EUR`];
  const descriptions = founders.map(({ description }) => description);
  const { chain_id: chainId } = await stipula(['genesis', ...descriptions, ...terms, '--out', file]);
  await Promise.all(founders.map(({ start }) => start('--genesis', file, '--chain-id', chainId)));

  const nodes = operators.map(({ node }) => node);
  const client = createClient({ nodes: nodes[1].url, chainId, timeoutMs: 60_000 });
  const source = readFileSync('devnet/contracts/payment.stipula', 'utf8');
  const { contract_id: contract } = await client.deploy({ source, signer: payer });
  const agreement = {
    contract,
    parties: { Payer: from, Payee: to },
    arguments: { amount: '0.01' },
    assets: { '*': 'EUR' },
  };
  let cents = 0;

  /** One cent, through a contract. */
  async function pay(through = client) {
    const { instance_id: instance } = await through.agree({ ...agreement, signers: [payer, payee] });
    const receipt = await through.call({ instance, function: 'pay', payments: { money: '0.01' }, signer: payer });
    cents++;
    return receipt;
  }

  async function assertAllPaid(among: RealNode[]) {
    await untilAgreed(among, { minHeight: client.height });
    for (const node of among) assert.is((await node.http(`/v1/accounts/${to}`)).balances.EUR, (cents / 100).toFixed(2));
  }

  /** The operators sign in turn, each with their own folder. */
  async function govern(changes: string[], signers: typeof operators) {
    const request = join(scratchFolder(), 'change.json');
    await stipula(['validators', 'propose', ...changes, '--out', request, '--node', nodes[1].url]);
    for (const { sign } of signers) await sign(request);
    return stipula(['validators', 'submit', request, '--node', nodes[2].url]);
  }

  return { operators, nodes, chainId, client, payer, pay, assertAllPaid, govern };
}

export type Founded = Awaited<ReturnType<typeof foundNetwork>>;

/** Adds the fifth validator and removes the first, while payments flow. */
export async function replaceFirstValidator({ operators, nodes, chainId, pay, govern, assertAllPaid }: Founded) {
  const heights: number[] = [];
  let isDone = false;
  const flow = (async () => {
    for (; !isDone; await new Promise((resolve) => setTimeout(resolve, 150))) heights.push((await pay()).height);
  })();
  const change = (async () => {
    await operators[4].start('--join', nodes[3].p2p, '--chain-id', chainId);
    assert.is((await nodes[4].status()).validator, false);
    const added = await govern(['--add', operators[4].description], operators.slice(0, 3));
    // Four of five must sign now, and the newcomer is one of them.
    const removed = await govern(['--remove', 'Rossi'], operators.slice(1));
    return [added.height, removed.height];
  })().finally(() => (isDone = true));
  const [[addedAt, removedAt]] = await Promise.all([change, flow]);

  assert.ok(heights.some((height) => height < addedAt));
  assert.ok(heights.some((height) => height > addedAt && height < removedAt));
  await pay();
  await assertAllPaid(nodes);
  const { validators, quorum } = await stipula(['validators', '--node', nodes[0].url]);
  assert.equal([validators.map(({ name }) => name), quorum], [NAMES.slice(1), 3]);
  const roles = await Promise.all(nodes.map(async (node) => (await node.status()).validator));
  assert.equal(roles, [false, true, true, true, true]);
}

// What `stipula devnet --demo` shows: one rental, each step through another node.
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { commandLine, DEFAULT_NODE, changed, type Context } from '../../src/cli/frame/context.js';
import type { Client } from '../../src/client/interface.js';
import { indented, styled, type Line } from '../../src/system/output.js';
import { table, section } from '../../src/cli/frame/table.js';
import { entryLines } from '../../src/cli/views/entry.js';
import { shortId } from '../../src/client/describe/wording.js';
import { createClient } from '../../src/client/client.js';
import { developmentSigner } from '../../src/client/signer.js';
import type { Artifact } from '../../src/language/emit/artifact.js';
import { compile } from '../../src/language/compile.js';
import { packageFile } from '../../src/system/package-file.js';
import { DEVELOPMENT_ADDRESSES } from '../../src/protocol/keys/development-keys.js';
import type { Receipt } from '../../src/protocol/blocks/entries.js';
import { invariant } from '../../src/protocol/errors.js';

const RENTAL = packageFile('devnet/contracts/rental.stipula');
const PARTIES = { Owner: DEVELOPMENT_ADDRESSES.alice, Renter: DEVELOPMENT_ADDRESSES.bob };
const PRICE = '12.00';

const nameOf = (address: string): string | undefined =>
  Object.entries(DEVELOPMENT_ADDRESSES).find(([, each]) => each === address)?.[0];

/** Hands out the nodes in turn. Each client reads no older state than the one before it saw. */
class Relay {
  private turn = 0;
  height = 0;

  constructor(
    private readonly context: Context,
    private readonly urls: readonly string[],
  ) {}

  clientOf(url: string): Client {
    const heights = { get: () => this.height, set: (_: string, height: number) => void (this.height = height) };
    return createClient({ nodes: url, timeoutMs: this.context.timeoutMs, heightStore: heights });
  }

  next(): string {
    return this.urls[this.turn++ % this.urls.length] ?? '';
  }

  async step<Made extends Receipt>(title: string, act: (client: Client) => Promise<Made>): Promise<Made> {
    const url = this.next();
    const receipt = await act(this.clientOf(url));
    const lines = entryLines(receipt, { parties: receipt.instance_id ? PARTIES : undefined, nameOf });
    const heading = [
      styled('strong', `${this.turn}. ${title}`),
      styled('faint', ` (through ${url}, block ${receipt.height})`),
    ];
    this.context.output.print(heading, ...indented(lines));
    return receipt;
  }
}

export async function playDemo(context: Context, urls: string[]): Promise<void> {
  const relay = new Relay(context, urls);
  const before = await balancesOf(relay.clientOf(urls[0] ?? ''));
  context.output.print(`A rental, from ${relative('', RENTAL)}:`, '');
  const instance = await playRental(relay);
  const after = await balancesOf(relay.clientOf(relay.next()));
  const rows = Object.entries(PARTIES).map(([role, address], at) => [
    `${nameOf(address)} (${role})`,
    before[at] ?? '',
    after[at] ?? '',
  ]);
  context.output.print(
    ...section('Balances', table(rows, { headings: ['', 'Before', 'After'], rightAligned: [1, 2] })),
    ...(await stateHashLines(relay, urls)),
    ...section('To read its record', [commandFor(context, relay.next(), 'show', shortId(instance))]),
  );
}

async function playRental(relay: Relay): Promise<string> {
  const [alice, bob] = await Promise.all([developmentSigner('alice'), developmentSigner('bob')]);
  const artifact = compiledRental();
  const { contract_id } = await relay.step('alice deploys the contract', (node) =>
    node.deploy({ artifact, signer: alice }),
  );
  const { instance_id: instance } = await relay.step(
    'alice, as Owner, and bob, as Renter, agree on its terms',
    (node) =>
      node.agree({
        contract: contract_id,
        parties: PARTIES,
        arguments: { price: PRICE, period: '2h' },
        assets: { '*': 'EUR' },
        signers: [alice, bob],
      }),
  );
  await relay.step('alice offers a bike', (node) =>
    node.call({ instance, function: 'offer', arguments: { description: 'a red bike' }, signer: alice }),
  );
  await relay.step('bob pays', (node) =>
    node.call({ instance, function: 'pay', payments: { money: PRICE }, signer: bob }),
  );
  await relay.step('bob brings it back', (node) => node.call({ instance, function: 'end', signer: bob }));
  return instance;
}

function balancesOf(client: Client): Promise<string[]> {
  return Promise.all(
    Object.values(PARTIES).map(async (address) => `${(await client.account(address)).balances.EUR ?? '0.00'} EUR`),
  );
}

async function stateHashLines(relay: Relay, urls: string[]): Promise<Line[]> {
  const { height } = relay;
  const blocks = await Promise.all(urls.map((url) => relay.clientOf(url).block(height)));
  const hashes = blocks.map(({ state_hash }) => state_hash);
  invariant(new Set(hashes).size === 1, `the nodes have one state hash at height ${height}`);
  const rows = urls.map((url, at) => [url, hashes[at] ?? '']);
  return section(`Each node ran the contract for itself, and has the same state hash at block ${height}`, table(rows));
}

/** Commands that work as they stand, in this order, on a new chain or an old one. */
export function suggestCommands(context: Context, urls: string[]): Line[] {
  const [first = '', second = first] = urls;
  const parties = ['--party', 'Owner=carol', '--party', 'Renter=dave'];
  const terms = ['price=20', 'period=2m', '--asset', 'EUR'];
  return section('To try next, in another terminal', [
    commandFor(context, first, 'status', '--all'),
    commandFor(context, second, 'balance', 'alice'),
    commandFor(context, first, 'deploy', relative('', RENTAL), '--as', 'carol'),
    commandFor(context, second, 'agree', shortId(compiledRental().contract_id), ...parties, ...terms),
    commandFor(context, first, 'list'),
  ]);
}

function commandFor(context: Context, url: string, ...words: string[]): Line {
  return commandLine(changed(context, { repeatedOptions: url === DEFAULT_NODE ? [] : ['--node', url] }), ...words);
}

function compiledRental(): Artifact {
  const result = compile(readFileSync(RENTAL, 'utf8'));
  invariant(result.ok, 'the example compiles');
  return result.artifact;
}

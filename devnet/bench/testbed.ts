import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compile } from '../../src/language/compile.js';
import { sodiumKey } from '../../src/node/sodium.js';
import { addressOf, type Address } from '../../src/protocol/keys/address.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import type { Receipt } from '../../src/protocol/blocks/entries.js';
import { invariant } from '../../src/protocol/errors.js';
import { sha256, type Hash } from '../../src/protocol/encoding/hash.js';
import { signMessage, toRequest, type Action } from '../../src/protocol/requests/request.js';
import type { SigningKey } from '../../src/protocol/keys/signatures.js';
import type { NodeStatus } from '../../src/shapes/status.js';
import { inputError } from '../../src/system/error-codes.js';
import { startDevnet, type Devnet } from '../index.js';
import { benchFailure } from './error-codes.js';
import { http } from './http.js';
import { waitFor } from './wait.js';

export type Account = SigningKey & { address: Address };

export interface Signed {
  id: Hash;
  text: string;
}

const BATCH_SIZE = 100;
const CLIENTS = 16;
/** How many requests are under way at once under load. */
export const IN_FLIGHT = CLIENTS * BATCH_SIZE;
const EXPIRY_MS = 6 * 3_600_000;

export function newAccount(): Account {
  const key = sodiumKey(sha256(randomUUID()));
  return { ...key, address: addressOf(key.publicKey) };
}

export function inBatches<T>(items: T[], size = BATCH_SIZE): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

export const arrayOf = (requests: Signed[]): string => `[${requests.map(({ text }) => text).join(',')}]`;

export async function startDevnetOf(release: string): Promise<typeof startDevnet> {
  const entry = resolve(release, 'dist/devnet/index.js');
  if (!existsSync(entry))
    throw inputError('USAGE', `There is no ${entry}. Run \`npm run build\` in that release's folder.`);
  return ((await import(pathToFileURL(entry).href)) as { startDevnet: typeof startDevnet }).startDevnet;
}

/** A fresh devnet, and the means to load it. */
export class Testbed {
  /** Requests that have been applied. */
  applied = 0;
  private nonce = 0;

  private constructor(readonly devnet: Devnet) {}

  /** `release` is the folder of another release's built package, whose nodes then take the place of this one's. */
  static async with<T>(nodes: number, measure: (testbed: Testbed) => Promise<T>, release?: string): Promise<T> {
    const devnet = await (release === undefined ? startDevnet : await startDevnetOf(release))({ nodes });
    try {
      return await measure(new Testbed(devnet));
    } finally {
      await devnet.stop();
    }
  }

  get pids(): number[] {
    return this.devnet.nodes.map(({ pid }) => pid);
  }

  /** Takes the nodes in turn. */
  url(turn: number): string {
    return this.devnet.urls[turn % this.devnet.urls.length] ?? this.devnet.url;
  }

  sign(action: Action, keys: Account[] = []): Signed {
    const head = { chain_id: this.devnet.chain_id, nonce: String(this.nonce++), expires: Date.now() + EXPIRY_MS };
    const { id, text } = toRequest(signMessage({ ...head, ...action }, keys));
    return { id, text };
  }

  /** Anything but an applied receipt for each request ends the benchmark. */
  async submit(requests: Signed[], turn = 0): Promise<Receipt[]> {
    const receipts = await http<Receipt[]>(`${this.url(turn)}/v1/requests?wait=60`, arrayOf(requests));
    const wrong = requests.findIndex(
      ({ id }, at) => receipts[at]?.status !== 'applied' || receipts[at].request_id !== id,
    );
    if (wrong >= 0) throw benchFailure(`A request was not applied: ${JSON.stringify(receipts[wrong])}`);
    this.applied += requests.length;
    return receipts;
  }

  /** For requests that do not depend on each other. */
  async submitAll(requests: Signed[]): Promise<void> {
    const batches = inBatches(requests);
    const client = async (_: unknown, turn: number): Promise<void> => {
      for (let batch = batches.pop(); batch; batch = batches.pop()) await this.submit(batch, turn);
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
  }

  async deploy(source: string): Promise<Hash> {
    const result = compile(source);
    invariant(result.ok, "the benchmark's contracts compile");
    const deployer = newAccount();
    await this.submit([
      this.sign({ deploy: { deployer: deployer.address, code: codeAlone(result.artifact) } }, [deployer]),
    ]);
    return result.artifact.contract_id;
  }

  status(turn = 0): Promise<NodeStatus> {
    return http(`${this.url(turn)}/v1/status`);
  }

  /** Waits until the nodes have one height, and checks that they have one state hash there. */
  async agreed(): Promise<NodeStatus> {
    let statuses: NodeStatus[] = [];
    await waitFor('the nodes to reach one height', async () => {
      statuses = await Promise.all(this.devnet.urls.map((_, turn) => this.status(turn)));
      return new Set(statuses.map(({ height }) => height)).size === 1;
    });
    const [first] = statuses;
    if (!first || statuses.some(({ state_hash }) => state_hash !== first.state_hash)) {
      throw benchFailure(`The nodes have different state hashes at height ${first?.height}.`);
    }
    return first;
  }
}

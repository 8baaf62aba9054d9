// Production nodes on a seeded clock, network and disk.
import { developmentGenesis } from '../../src/ledger/development-genesis.js';
import { chainIdOf, type Genesis } from '../../src/protocol/blocks/genesis.js';
import { readRequest } from '../../src/protocol/requests/request-checks.js';
import { signMessage, type Request } from '../../src/protocol/requests/request.js';
import { Audit } from './audit.js';
import { Host } from './host.js';
import { Random } from './random.js';
import { Scheduler } from './scheduler.js';
import { SimulatedNetwork } from './simulated-network.js';
import { standInKey } from './stand-in-keys.js';

const START_MS = Date.UTC(2027, 0, 1);
export const ACCOUNTS = ['ann', 'ben', 'cy'].map((name) => standInKey(name));

export class World {
  readonly scheduler = new Scheduler();
  readonly random: Random;
  readonly network = new SimulatedNetwork(this);
  readonly audit = new Audit(this);
  readonly hosts: Host[] = [];
  readonly genesis: Genesis;
  readonly chainId: string;
  /** Every request that was made, by the hash of its envelope. */
  readonly requests = new Map<string, Request>();
  /** Between a store's checkpoints, where that is not to be as in production. */
  checkpointRecords: number | undefined;
  trace: ((line: string) => void) | undefined;

  constructor(seed: number | string, validators: number, changes: Partial<Genesis> = {}) {
    this.random = new Random(seed);
    for (let index = 0; index < validators; index++) this.addHost(`v${index}`);
    const genesis = developmentGenesis(
      this.hosts.map(({ name, key }) => ({ name, public_key: key.publicKey })),
      START_MS,
    );
    const balances = ACCOUNTS.map(({ address }) => ({ address, amount: '1000.00' }));
    this.genesis = { ...genesis, assets: genesis.assets.map((asset) => ({ ...asset, balances })), ...changes };
    this.chainId = chainIdOf(this.genesis);
  }

  /** The true time. */
  get timeMs(): number {
    return START_MS + Math.floor(this.scheduler.nowMs);
  }

  get honest(): Host[] {
    return this.hosts.filter(({ faulty }) => !faulty);
  }

  addHost(name: string, key = standInKey(name)): Host {
    this.hosts.push(new Host(this, name, key));
    return this.hosts.at(-1)!;
  }

  request(action: object, keys = [], members = {}): Request {
    const message = { chain_id: this.chainId, nonce: String(this.requests.size), expires: this.timeMs + 86_400_000 };
    const request = readRequest(signMessage({ ...message, ...members, ...action }, keys));
    this.requests.set(request.envelopeHash, request);
    return request;
  }

  /** The simplest request that changes the state. */
  faucet(members = {}): Request {
    return this.request({ faucet: { account: ACCOUNTS[0].address, symbol: 'EUR', amount: '1' } }, [], members);
  }

  /** Signed by the validators that a host knows of. */
  governance(governance: object, host: Host): Request {
    return this.request(
      { governance },
      host.node!.status().validators.map(({ name }) => standInKey(name)),
    );
  }

  /** Stops at the first broken promise, and throws it. */
  async run(forMs: number, done = () => false): Promise<boolean> {
    const finished = await this.scheduler.run(forMs, () => this.audit.failure !== undefined || done());
    if (this.audit.failure) throw new Error(this.audit.failure);
    return finished;
  }
}

// Clients: they rent things to each other through whichever node they reach, and sometimes try to cheat.
import { sealsOf } from '../../src/ledger/records.js';
import { contractId } from '../../src/protocol/requests/contract.js';
import { StipulaError } from '../../src/protocol/errors.js';
import type { Request } from '../../src/protocol/requests/request.js';
import { exampleCode } from '../support/local-chain.js';
import type { Host } from './host.js';
import { standInKey } from './stand-in-keys.js';
import { ACCOUNTS, type World } from './world.js';

const RENTAL = exampleCode('rental');
/** What an honest node may say to a good request. */
const REFUSALS = ['EXPIRED', 'NODE_SYNCING', 'NO_QUORUM'];

export class Workload {
  private stopped = false;
  private deployed = false;
  /** What to do once a request has a receipt. */
  private readonly sequels = new Map<string, () => void>();

  constructor(private readonly world: World) {}

  start(): void {
    const [deployer] = ACCOUNTS;
    const deploy = this.world.request({ deploy: { deployer: deployer.address, code: RENTAL } }, [deployer]);
    this.send(deploy, () => (this.deployed = true));
    this.act();
  }

  stop(): void {
    this.stopped = true;
  }

  /** To one node, and now and then to another as well. */
  send(request: Request, sequel?: () => void): void {
    const { random, scheduler } = this.world;
    const reachable = this.world.honest.filter(({ isServing }) => isServing);
    if (sequel) this.sequels.set(request.id, sequel);
    if (reachable.length > 0) this.submit(random.pick(reachable), request);
    if (reachable.length > 0 && !random.chance(0.2)) return;
    scheduler.after(random.between(0, 2_000), () => this.stopped || this.send(request));
  }

  private submit(host: Host, request: Request): void {
    const { audit } = this.world;
    try {
      const answer = host.node!.submit(request);
      if (answer.status === 'pending') audit.sawAccepted(host, request);
      // A snapshot may come from a faulty node that alone holds its certificate, so this is checked at the end.
      else if (answer.status === 'included') audit.reportedIncluded.set(request.id, answer.height);
      else if (!audit.receipts.has(request.id))
        audit.fail(`${host.name} gave a receipt for a block that is not stored`);
    } catch (error) {
      if (host.node!.status().fork) audit.fail(`the history forked, as ${host.name} has found`);
      if (!(error instanceof StipulaError && REFUSALS.includes(error.code)))
        audit.fail(`${host.name} threw ${error.stack}`);
    }
  }

  private act(): void {
    const { random, scheduler, audit } = this.world;
    if (this.stopped) return;
    for (const [id, sequel] of this.sequels) {
      if (audit.receipts.has(id) && this.sequels.delete(id)) sequel();
    }
    this.askAfterRequests();
    const roll = random.next();
    if (roll < 0.15 && this.deployed) this.rent();
    else if (roll < 0.3) this.send(this.world.faucet());
    else if (roll < 0.4) this.send(this.world.faucet({ expires: this.world.timeMs + random.between(1, 3_000) }));
    else if (roll < 0.41) this.send(this.world.request({ warp: { by_ms: random.between(1, 8_000) } }));
    else if (roll < 0.43) this.sendLarge();
    scheduler.after(random.between(1, 1_000), () => this.act());
  }

  private askAfterRequests(): void {
    const { audit } = this.world;
    for (const host of this.world.honest) if (host.isServing) audit.sawHorizon(host);
    for (const [host, requests] of audit.owed) {
      for (const request of host.isServing ? requests : []) {
        if (host.node!.statusOf(request.id)?.status === 'expired') audit.reportedExpired.add(request.id);
        if (audit.receipts.has(request.id)) requests.delete(request);
      }
    }
  }

  /** Too large to travel inside a proposal. */
  private sendLarge(): void {
    const [key] = ACCOUNTS;
    const text = 'x'.repeat(9_000);
    const call = { contract_instance_id: this.world.chainId, function: 'none', caller: key.address };
    this.send(this.world.request({ call: { ...call, arguments: { a: text, b: text } } }, [key]));
  }

  private rent(): void {
    const { world } = this;
    const [owner, renter] = world.random.shuffled(ACCOUNTS);
    const agreement = {
      contract_id: contractId(RENTAL),
      parties: { Owner: owner.address, Renter: renter.address },
      arguments: { price: '12', period: `${world.random.between(1, 8)}s` },
      assets: { '*': 'EUR' },
    };
    const agreed = world.request({ agreement }, [owner, renter]);
    const call = (key, name: string, members = {}) =>
      world.request({ call: { contract_instance_id: agreed.id, function: name, caller: key.address, ...members } }, [
        key,
      ]);
    const pay = () => {
      const payments = { money: { amount: '12', seals: this.largestSeal(renter) } };
      this.send(call(renter, 'pay', { payments }), () => world.random.chance(0.3) && this.send(call(renter, 'end')));
      if (world.random.chance(0.3)) this.send(call(renter, 'pay', { payments }));
    };
    this.send(agreed, () => this.send(call(owner, 'offer', { arguments: { description: 'a bike' } }), pay));
    // The same message under other valid signatures.
    if (world.random.chance(0.3)) this.send(world.request({}, [standInKey(owner.name, 1), renter], agreed.message));
  }

  private largestSeal({ address }): string[] {
    const [host] = this.world.honest.filter(({ height }) => height > 0).sort((a, b) => b.height - a.height);
    const seals = host ? sealsOf(host.node!.store.state, address).filter(({ asset }) => asset === 'EUR') : [];
    return seals
      .sort((a, b) => Number(b.units - a.units))
      .slice(0, 1)
      .map(({ id }) => id);
  }
}

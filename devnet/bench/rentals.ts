// The load: whole lives of the example rental, signed beforehand.
import { readFileSync } from 'node:fs';
import type { AccountView } from '../../src/shapes/views.js';
import { packageFile } from '../../src/system/package-file.js';
import type { Hash } from '../../src/protocol/encoding/hash.js';
import type { Actions } from '../../src/protocol/requests/request.js';
import { sealId } from '../../src/protocol/requests/seals.js';
import { benchFailure } from './error-codes.js';
import { http } from './http.js';
import { newAccount, type Account, type Signed, type Testbed } from './testbed.js';

export const REQUESTS_PER_RENTAL = 4;
/** The agreement has two. */
export const SIGNATURES_PER_REQUEST = 5 / 4;

const PRICE = 12;
const FUNDS = 1_000_000;
const SOURCE = packageFile('devnet/contracts/rental.stipula');

/** An owner and a renter who go through one rental after another. */
interface Pair {
  owner: Account;
  renter: Account;
  /** What the renter pays with next: the change from the payment before. */
  seal: Hash;
  instance: Hash;
  rentals: number;
}

export class Rentals {
  private constructor(
    private readonly testbed: Testbed,
    private readonly contract: Hash,
    private readonly pairs: Pair[],
  ) {}

  static async fund(testbed: Testbed, pairCount: number): Promise<Rentals> {
    const contract = await testbed.deploy(readFileSync(SOURCE, 'utf8'));
    const funding: Signed[] = [];
    const pairs = Array.from({ length: pairCount }, (): Pair => {
      const renter = newAccount();
      const faucet = testbed.sign({ faucet: { account: renter.address, symbol: 'EUR', amount: String(FUNDS) } });
      funding.push(faucet);
      return { owner: newAccount(), renter, seal: sealId(faucet.id, 0), instance: '', rentals: 0 };
    });
    await testbed.submitAll(funding);
    return new Rentals(testbed, contract, pairs);
  }

  /** Each step holds one request of every pair, which may be sent once that pair's step before is applied. */
  signSteps(rentalsPerPair: number): Signed[][] {
    const life = [
      (pair: Pair) => this.agree(pair),
      (pair: Pair) => this.call(pair, pair.owner, 'offer', { arguments: { description: 'a red bicycle' } }),
      (pair: Pair) => this.pay(pair),
      (pair: Pair) => this.call(pair, pair.renter, 'end'),
    ];
    return Array.from({ length: rentalsPerPair }, () => life.map((step) => this.pairs.map(step))).flat();
  }

  /** Instances that stay live. */
  signAgreements(count: number): Signed[] {
    const rounds = Array.from({ length: Math.ceil(count / this.pairs.length) }, () => this.pairs);
    return rounds
      .flat()
      .slice(0, count)
      .map((pair) => this.agree(pair));
  }

  /** Once all the steps have been applied. */
  async checkBalances(): Promise<void> {
    await this.testbed.agreed();
    for (const [turn, { owner, renter, rentals }] of this.pairs.entries()) {
      for (const [{ address }, euros] of [
        [owner, PRICE * rentals],
        [renter, FUNDS - PRICE * rentals],
      ] as const) {
        const { balances } = await http<AccountView>(`${this.testbed.url(turn)}/v1/accounts/${address}`);
        if (balances.EUR !== `${euros}.00`) throw benchFailure(`${address} has ${balances.EUR} EUR, not ${euros}.00.`);
      }
    }
  }

  private agree(pair: Pair): Signed {
    const { owner, renter } = pair;
    const agreement = {
      contract_id: this.contract,
      parties: { Owner: owner.address, Renter: renter.address },
      arguments: { price: String(PRICE), period: '1D' },
      assets: { rent: 'EUR' },
    };
    const request = this.testbed.sign({ agreement }, [owner, renter]);
    pair.instance = request.id;
    return request;
  }

  private pay(pair: Pair): Signed {
    const request = this.call(pair, pair.renter, 'pay', {
      payments: { money: { amount: String(PRICE), seals: [pair.seal] } },
    });
    pair.seal = sealId(request.id, 0);
    pair.rentals++;
    return request;
  }

  private call({ instance }: Pair, caller: Account, name: string, inputs?: Partial<Actions['call']>): Signed {
    const call = { contract_instance_id: instance, function: name, caller: caller.address, ...inputs };
    return this.testbed.sign({ call }, [caller]);
  }
}

// People on a devnet, for tests that share one: each test has keys of its own, so balances start where it says.
import * as assert from 'uvu/assert';
import { User } from './command.js';

export const example = (name: string) => `devnet/contracts/${name}.stipula`;

/** One home with the keys of all parties. Each command goes through another node than the last. */
export class Parties extends User {
  private turn = 0;
  addresses: Record<string, string> = {};

  constructor(private readonly urls: string[]) {
    super();
  }

  /** From a name to what it starts with, such as `'100 EUR'`, or `''`. */
  static async create(urls: string[], funds: Record<string, string>) {
    const parties = new Parties(urls);
    for (const name of Object.keys(funds)) {
      parties.addresses[name] = (await parties.json('keys', 'create', name, '--no-passphrase')).address;
    }
    const funded = Object.entries(funds).filter(([, amount]) => amount !== '');
    await Promise.all(funded.map(([name, amount]) => parties.json('faucet', name, ...amount.split(' '))));
    return parties;
  }

  override run(words, { env = {}, ...options } = {}) {
    return super.run(words, { ...options, env: { STIPULA_NODE: this.urls[this.turn++ % this.urls.length], ...env } });
  }

  /** Deploys the file, and gives the id of an instance in which each key fills the role of its name. */
  async agree(file: string, ...terms: string[]) {
    const roles = Object.keys(this.addresses);
    const { contract_id } = await this.json('deploy', file, '--as', roles[0]);
    const parties = roles.flatMap((role) => ['--party', `${role}=${role}`]);
    return (await this.json('agree', contract_id.slice(0, 12), ...parties, ...terms)).instance_id as string;
  }

  call(instance: string, role: string, ...words: string[]) {
    return this.json('call', instance.slice(0, 12), ...words, '--as', role);
  }

  async balances() {
    const all = {};
    for (const name of Object.keys(this.addresses)) all[name] = (await this.json('balance', name)).balances;
    return all;
  }

  /** The instance is in that state and holds nothing, and the parties own exactly this. */
  async assertEnded(instance: string, state: string, balances: Record<string, Record<string, string>>) {
    const shown = await this.json('show', instance);
    const held = Object.values<{ amount: string }>(shown.assets).filter(({ amount }) => Number(amount) !== 0);
    assert.equal({ state: shown.state, held, balances: await this.balances() }, { state, held: [], balances });
  }
}

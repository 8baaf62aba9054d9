// From what a user calls an account to its address and key, and back.
import { developmentSigner, keySigner, type Signer } from '../../client/signer.js';
import { isAddress, keyHashOf, type Address } from '../../protocol/keys/address.js';
import { DEVELOPMENT_ADDRESSES, type DevelopmentAccount } from '../../protocol/keys/development-keys.js';
import { quote } from '../../protocol/errors.js';
import { didYouMean } from '../../protocol/words/nearest-name.js';
import { own } from '../../protocol/values/value.js';
import { commandError } from '../error-codes.js';
import type { Context } from '../frame/context.js';
import { unlock } from './passphrase.js';
import { Wallet } from './wallet.js';

interface Account {
  name: string;
  address: Address;
  /** Absent where the key is someone else's. */
  open?: () => Promise<Signer>;
}

export class Accounts {
  private constructor(
    private readonly wallet: Wallet,
    /** Keys first, so that an address with several names goes by that of its key. */
    private readonly known: readonly Account[],
  ) {}

  /** A name in the home hides the development account of that name. */
  static async open(context: Context, { development }: { development: boolean }): Promise<Accounts> {
    const wallet = await Wallet.open(context.home);
    const stored = wallet.entries.map(({ name, address, key }) => ({
      name,
      address,
      open: key && (async () => keySigner(await unlock(context, key, name))),
    }));
    const wellKnown = Object.entries(development ? DEVELOPMENT_ADDRESSES : {})
      .filter(([name]) => !stored.some((account) => account.name === name))
      .map(([name, address]) => ({ name, address, open: () => developmentSigner(name as DevelopmentAccount) }));
    return new Accounts(wallet, [
      ...stored.filter(({ open }) => open),
      ...stored.filter(({ open }) => !open),
      ...wellKnown,
    ]);
  }

  /** With no node, nothing shows whether the chain is for development. If it is not, it refuses the well-known keys. */
  static offline(context: Context): Promise<Accounts> {
    return Accounts.open(context, { development: true });
  }

  /** All for which the user can sign. */
  get held(): Address[] {
    return [...new Set(this.known.filter(({ open }) => open).map(({ address }) => address))];
  }

  /** Those of the home's keys or, where it has none, of the development accounts. */
  get mine(): Address[] {
    const stored = this.held.filter((address) => this.wallet.entries.some((entry) => entry.key?.address === address));
    return stored.length > 0 ? stored : this.held;
  }

  find(account: string): Address | undefined {
    const written = account.trim().toLowerCase();
    if (isAddress(written)) return written;
    return (this.wallet.find(account) ?? this.known.find(({ name }) => name === account))?.address;
  }

  addressOf(account: string): Address {
    const address = this.find(account);
    if (address !== undefined) return address;
    if (/^stp1/i.test(account)) keyHashOf(account);
    const remedy = 'Make a key with "stipula keys create NAME", or name an address with "stipula keys name".';
    if (own(DEVELOPMENT_ADDRESSES, account)) {
      const cause = `Everybody knows the key of ${account}, so it is used on development chains only, and this is not one.`;
      throw commandError('UNKNOWN_ACCOUNT', `${cause}\n${remedy}`);
    }
    const hint = didYouMean(
      account,
      this.known.map(({ name }) => name),
    );
    throw commandError(
      'UNKNOWN_ACCOUNT',
      `${quote(account)} is neither an address nor a name that you keep.${hint || `\n${remedy}`}`,
    );
  }

  readonly nameOf = (address: Address): string | undefined => this.known.find((each) => each.address === address)?.name;

  /** Its name, or else its address. Either can be given back as an account. */
  label(address: Address): string {
    return this.nameOf(address) ?? address;
  }

  holds(address: Address): boolean {
    return this.held.includes(address);
  }

  checkHeld(address: Address): void {
    this.openerOf(address);
  }

  /** It may ask for a passphrase. */
  signerOf(address: Address): Promise<Signer> {
    return this.openerOf(address)();
  }

  private openerOf(address: Address): () => Promise<Signer> {
    const open = this.known.find((account) => account.address === address && account.open)?.open;
    if (open) return open;
    const remedy = 'Check --home, or pass the request to its holder in a file, as --out writes one.';
    throw commandError('KEY_NOT_HELD', `You do not hold the key of ${this.label(address)}. ${remedy}`);
  }
}

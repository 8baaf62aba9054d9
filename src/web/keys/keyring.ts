// The keys that this browser holds, and which account the person acts as.
import { developmentSigner, keySigner, type Signer } from '../../client/index.js';
import { addressOf, type Address } from '../../protocol/keys/address.js';
import { DEVELOPMENT_ADDRESSES, type DevelopmentAccount } from '../../protocol/keys/development-keys.js';
import { isHash } from '../../protocol/encoding/hash.js';
import { printable } from '../../protocol/words/text.js';
import { pageError } from '../error-codes.js';
import { useCell } from '../state/cell.js';
import { connection } from '../state/connection.js';
import { StoredCell, storedRecords } from '../state/stored-cell.js';

export interface Account {
  name: string;
  address: Address;
}

export interface Key extends Account {
  /** Its recovery phrase, or the secret key itself as 64 hex digits. */
  backup: string;
}

export interface Accounts {
  /** Those for which this browser can sign. */
  held: Account[];
  acting: Account | undefined;
  nameOf: (address: Address) => string | undefined;
}

const LONGEST_NAME = 40;
const DEVELOPMENT_ACCOUNTS = Object.entries(DEVELOPMENT_ADDRESSES).map(([name, address]) => ({ name, address }));

export const keys = new StoredCell<Key[]>('keys', (stored) => storedRecords(stored, ['name', 'address', 'backup']));
export const actingAddress = new StoredCell('acting', (stored) => (typeof stored === 'string' ? stored : ''));

function heldAccounts(): Account[] {
  return [...keys.value, ...(connection.value.status?.development ? DEVELOPMENT_ACCOUNTS : [])];
}

export function useAccounts(): Accounts {
  useCell(keys);
  useCell(connection);
  const chosen = useCell(actingAddress);
  const held = heldAccounts();
  const find = (address: Address): Account | undefined => held.find((account) => account.address === address);
  return { held, acting: find(chosen) ?? held[0], nameOf: (address) => find(address)?.name };
}

async function signerOfBackup(backup: string): Promise<Signer> {
  if (isHash(backup)) return keySigner(backup);
  const { secretKeyOfPhrase } = await import('../../client/recovery-phrase.js');
  return keySigner(secretKeyOfPhrase(backup));
}

export async function signerOf(address: Address): Promise<Signer> {
  const key = keys.value.find((each) => each.address === address);
  if (key) return signerOfBackup(key.backup);
  const account = heldAccounts().find((each) => each.address === address);
  if (!account) throw pageError('KEY_NOT_HELD', `This browser does not have the key of ${address}.`);
  return developmentSigner(account.name as DevelopmentAccount);
}

function checkName(name: string): void {
  if (name === '' || name.length > LONGEST_NAME || printable(name) !== name) {
    throw pageError('BAD_KEY_NAME', `A name has 1 to ${LONGEST_NAME} visible characters.`);
  }
  if (heldAccounts().some((account) => account.name.toLowerCase() === name.toLowerCase())) {
    throw pageError('BAD_KEY_NAME', `There is already an account called ${name}. Choose another name.`);
  }
}

function storeKeys(list: Key[]): void {
  if (keys.keep(list)) return;
  throw pageError('STORAGE_REFUSED', 'The browser would not store that. Allow this site to keep data, and try again.');
}

/** Takes a recovery phrase or a secret key, and acts as its account from then on. */
export async function addKey(givenName: string, givenBackup: string): Promise<Key> {
  const name = givenName.trim();
  const text = givenBackup.trim().toLowerCase();
  const words = text.match(/\p{L}+/gu) ?? [];
  const backup = isHash(text) ? text : words.join(' ');
  const address = addressOf((await signerOfBackup(backup)).publicKey);
  const twin = heldAccounts().find((account) => account.address === address);
  if (twin) throw pageError('KEY_EXISTS', `This browser already has that key, as ${twin.name}.`);
  checkName(name);
  const key = { name, address, backup };
  storeKeys([...keys.stored(), key]);
  actingAddress.set(address);
  return key;
}

export async function createKey(name: string): Promise<Key> {
  const { newRecoveryPhrase } = await import('../../client/recovery-phrase.js');
  return addKey(name, newRecoveryPhrase());
}

export function removeKey(address: Address): void {
  storeKeys(keys.stored().filter((key) => key.address !== address));
}

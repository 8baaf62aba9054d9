// `stipula keys`.
import { text as readAll } from 'node:stream/consumers';
import { derivationPath, newRecoveryPhrase, secretKeyOfPhrase } from '../../client/recovery-phrase.js';
import { keyHashOf } from '../../protocol/keys/address.js';
import { DEVELOPMENT_ADDRESSES } from '../../protocol/keys/development-keys.js';
import { quote } from '../../protocol/errors.js';
import type { SecretKey } from '../../protocol/keys/keys.js';
import { didYouMean } from '../../protocol/words/nearest-name.js';
import { own } from '../../protocol/values/value.js';
import { commandError } from '../error-codes.js';
import { readTextFile, writeJsonFile } from '../../system/files.js';
import { commandLine, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { indented, styled, type Line } from '../../system/output.js';
import { askSecret, hasTerminal } from '../frame/prompt.js';
import { table } from '../frame/table.js';
import { isEncrypted, makeKeyFile, parseKeyFile, type KeyFile } from './key-file.js';
import { choosePassphrase, unlock } from './passphrase.js';
import { Wallet, type WalletEntry } from './wallet.js';

const WORDS_IN_A_ROW = 6;

interface KeyInput {
  name: string;
  /** False with `--no-passphrase`. */
  passphrase: boolean;
}

function describeKey(name: string, key: KeyFile): object {
  return { name, address: key.address, public_key: key.public_key, encrypted: isEncrypted(key) };
}

function hidingLines(name: string): Line[] {
  return own(DEVELOPMENT_ADDRESSES, name) ? [`In this home, ${name} no longer means the development account.`] : [];
}

/** The name is checked before `obtain` asks the user anything. */
async function store(
  context: Context,
  name: string,
  obtain: () => Promise<KeyFile>,
): Promise<Result & { json: object }> {
  const wallet = await Wallet.open(context.home);
  wallet.checkNewName(name);
  const key = await obtain();
  const file = await wallet.addKey(name, key);
  const protection = isEncrypted(key) ? 'encrypted under its passphrase' : styled('warning', 'not encrypted');
  return {
    json: { ...describeKey(name, key), file },
    text: [
      [`The key ${name} is stored in ${file}, `, protection, '.'],
      ['Its address, which you may give to anyone: ', styled('strong', key.address)],
      ...hidingLines(name),
    ],
  };
}

async function protect(context: Context, secretKey: SecretKey, { passphrase }: KeyInput): Promise<KeyFile> {
  return makeKeyFile(secretKey, passphrase ? await choosePassphrase(context) : undefined);
}

export async function createKey(context: Context, input: KeyInput): Promise<Result> {
  const mnemonic = newRecoveryPhrase();
  const { json, text } = await store(context, input.name, () => protect(context, secretKeyOfPhrase(mnemonic), input));
  const words = mnemonic.split(' ');
  const rows = Array.from({ length: words.length / WORDS_IN_A_ROW }, (_, row) =>
    words.slice(row * WORDS_IN_A_ROW, (row + 1) * WORDS_IN_A_ROW),
  );
  return {
    json: { ...json, mnemonic, derivation_path: derivationPath() },
    text: [
      ...text,
      '',
      'Write these words down in order, row by row, and keep them secret. They are shown only now.',
      'They bring the key back if the file or the passphrase is lost, and whoever has them can sign as you.',
      '',
      ...indented(table(rows)),
    ],
  };
}

export function recoverKey(context: Context, input: KeyInput & { file?: string; index: number }): Promise<Result> {
  const readWords = (): Promise<string> => {
    if (input.file !== undefined) return readTextFile(input.file);
    if (!hasTerminal(context)) return readAll(context.host.stdin);
    return askSecret(context, 'Type the words on one line (they are not shown):');
  };
  return store(context, input.name, async () =>
    protect(context, secretKeyOfPhrase(await readWords(), input.index), input),
  );
}

export function importKey(context: Context, input: KeyInput & { file: string }): Promise<Result> {
  return store(context, input.name, async () => {
    const text = (await readTextFile(input.file)).trim();
    if (/^[0-9a-f]{64}$/i.test(text)) return protect(context, text.toLowerCase(), input);
    const key = parseKeyFile(text, input.file);
    // Opened now, so that nobody gives out the address of a key that they cannot use.
    const secretKey = await unlock(context, key, `in ${input.file}`);
    return isEncrypted(key) && input.passphrase ? key : protect(context, secretKey, input);
  });
}

export async function exportKey(context: Context, input: KeyInput & { out: string }): Promise<Result> {
  const { name, key } = entryNamed(await Wallet.open(context.home), input.name);
  if (!key) throw commandError('KEY_NOT_HELD', `${name} is someone else's address, so there is no key to export.`);
  const copy = input.passphrase ? key : makeKeyFile(await unlock(context, key, name), undefined);
  await writeJsonFile(input.out, copy, { isPrivate: true, mustBeNew: true });
  const protection = isEncrypted(copy)
    ? 'encrypted under the same passphrase.'
    : styled('warning', 'not encrypted: whoever reads it can sign as you.');
  return {
    json: { ...describeKey(name, copy), file: input.out },
    text: [
      [`The key ${name} is copied to ${input.out}, `, protection],
      `On another computer, "stipula keys import ${name} FILE" takes it in.`,
    ],
  };
}

export async function listKeys(context: Context): Promise<Result> {
  const { entries, damaged } = await Wallet.open(context.home);
  for (const { message } of damaged.values()) context.output.note([styled('warning', 'Warning: '), message]);
  const kindOf = ({ key }: WalletEntry): string =>
    key ? `your key, ${isEncrypted(key) ? 'encrypted' : 'not encrypted'}` : "someone else's";
  const rows = entries.map((entry) => [entry.name, entry.address, kindOf(entry)]);
  const none: Line[] = [
    [`There are no keys in ${context.home}. Make one: `, commandLine(context, 'keys', 'create', 'NAME')],
  ];
  return {
    json: {
      keys: entries.flatMap(({ name, key }) => (key ? [describeKey(name, key)] : [])),
      names: entries.filter(({ key }) => !key).map(({ name, address }) => ({ name, address })),
    },
    text: [
      ...(rows.length > 0 ? table(rows, { headings: ['Name', 'Address'] }) : none),
      styled('faint', 'On a development chain you can also act as alice, bob, carol and dave.'),
    ],
  };
}

export async function nameAddress(
  context: Context,
  { name, address }: { name: string; address: string },
): Promise<Result> {
  keyHashOf(address);
  await (await Wallet.open(context.home)).addContact(name, address);
  return { json: { name, address }, text: [`${name} now stands for ${address}.`, ...hidingLines(name)] };
}

export async function forgetName(context: Context, input: { name: string }): Promise<Result> {
  const wallet = await Wallet.open(context.home);
  const { name, address, key } = entryNamed(wallet, input.name);
  if (key) {
    const remedy = `If you are sure that you will never need it, delete its file under ${context.home} yourself.`;
    throw commandError('KEY_IS_KEPT', `${name} is a key, and stipula never deletes one. ${remedy}`);
  }
  await wallet.removeContact(name);
  return { json: { name, address }, text: [`${name} no longer stands for ${address}.`] };
}

function entryNamed(wallet: Wallet, name: string): WalletEntry {
  const entry = wallet.find(name);
  if (entry) return entry;
  const hint = didYouMean(
    name,
    wallet.entries.map((each) => each.name),
  );
  throw commandError(
    'UNKNOWN_ACCOUNT',
    `Nothing in this home is named ${quote(name)}.${hint} See "stipula keys list".`,
  );
}

// The home's keys, and its names for other people's addresses. Each has a file, so two commands never lose each other's.
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { isAddress, type Address } from '../../protocol/keys/address.js';
import { quote, StipulaError } from '../../protocol/errors.js';
import { isSystemError, inputError } from '../../system/error-codes.js';
import { commandError } from '../error-codes.js';
import { readTextFile, writeJsonFile, writeTextFile } from '../../system/files.js';
import { parseKeyFile, type KeyFile } from './key-file.js';

const NAME = /^(?!stp1)[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]{0,47}$/iu;
const KEY_ENDING = '.json';
const CONTACT_ENDING = '.address';

export interface WalletEntry {
  name: string;
  address: Address;
  /** Absent for someone else's address. */
  key?: KeyFile;
}

export class Wallet {
  private constructor(
    private readonly folder: string,
    readonly entries: readonly WalletEntry[],
    /** By name. One damaged file must not lock the user out of the others. */
    readonly damaged: ReadonlyMap<string, StipulaError>,
  ) {}

  static async open(home: string): Promise<Wallet> {
    const folder = join(home, 'keys');
    const files: string[] = await readdir(folder).catch((error: unknown) => {
      if (isSystemError(error, 'ENOENT')) return [];
      throw error;
    });
    const [entries, damaged] = [[] as WalletEntry[], new Map<string, StipulaError>()];
    for (const file of files.sort()) {
      const ending = [KEY_ENDING, CONTACT_ENDING].find((each) => file.endsWith(each));
      const name = file.slice(0, -(ending?.length ?? 0)).normalize();
      if (!NAME.test(name)) continue;
      try {
        entries.push(await readEntry(name, join(folder, file)));
      } catch (error) {
        if (!(error instanceof StipulaError)) throw error;
        damaged.set(name, error as StipulaError);
      }
    }
    return new Wallet(folder, entries, damaged);
  }

  find(name: string): WalletEntry | undefined {
    const damage = this.damaged.get(name.normalize());
    if (damage) throw damage;
    return this.entries.find((entry) => entry.name === name.normalize());
  }

  /** Names that differ only in case count as one, as they do for some file systems. */
  checkNewName(name: string): void {
    if (!NAME.test(name)) {
      const rule = 'Use up to 48 letters, digits and _ . -, beginning with a letter or digit, and not with stp1';
      throw inputError('USAGE', `${quote(name)} cannot be a name. ${rule}.`);
    }
    const names = [...this.entries.map((entry) => entry.name), ...this.damaged.keys()];
    const taken = names.find((each) => each.toLowerCase() === name.normalize().toLowerCase());
    if (taken) throw commandError('NAME_TAKEN', `The name ${taken} is taken, and is left as it is. Choose another.`);
  }

  /** Gives the file's path. */
  async addKey(name: string, key: KeyFile): Promise<string> {
    const path = await this.newPath(name, KEY_ENDING);
    await writeJsonFile(path, key, { isPrivate: true, mustBeNew: true });
    return path;
  }

  async addContact(name: string, address: Address): Promise<void> {
    await writeTextFile(await this.newPath(name, CONTACT_ENDING), `${address}\n`, { isPrivate: true, mustBeNew: true });
  }

  async removeContact(name: string): Promise<void> {
    await rm(join(this.folder, name + CONTACT_ENDING));
  }

  private async newPath(name: string, ending: string): Promise<string> {
    this.checkNewName(name);
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    return join(this.folder, name.normalize() + ending);
  }
}

async function readEntry(name: string, path: string): Promise<WalletEntry> {
  const text = await readTextFile(path);
  if (path.endsWith(KEY_ENDING)) {
    const key = parseKeyFile(text, path);
    return { name, address: key.address, key };
  }
  if (isAddress(text.trim())) return { name, address: text.trim() };
  throw commandError('BAD_KEY_FILE', `${path} does not hold an address. Delete it, and name the address again.`);
}

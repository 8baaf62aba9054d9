import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as z from 'zod';
import type { Genesis } from '../../../protocol/genesis.js';
import type { SecretKey } from '../../../protocol/keys.js';
import { hashSchema } from '../../../protocol/schemas.js';
import { commandError } from '../../error-codes.js';
import { writeJsonFile } from '../../frame/files.js';
import type { Context } from '../../frame/context.js';
import { isSystemError } from '../../frame/failure.js';
import { operatorError } from '../error-codes.js';
import { readGenesisFile } from '../genesis-file.js';
import { FILE_FORMAT, readVersionedFile } from '../versioned-file.js';
import { settingsFileSchema, type Settings } from './settings.js';

const keyFileSchema = z.strictObject({ format: z.literal(FILE_FORMAT), secret_key: hashSchema });

/** All that a node keeps. */
export class NodeFolder {
  readonly path: string;
  readonly data: string;
  /** Where a reset builds what takes the place of the data. */
  readonly nextData: string;
  readonly keyFile: string;
  readonly settingsFile: string;
  /** A copy of what the data holds, from which damaged data is founded again. */
  readonly genesisFile: string;
  readonly peersFile: string;

  constructor(path: string) {
    this.path = resolve(path);
    this.data = join(this.path, 'data');
    this.nextData = join(this.path, 'data-next');
    this.keyFile = join(this.path, 'node.key');
    this.settingsFile = join(this.path, 'settings.json');
    this.genesisFile = join(this.path, 'genesis.json');
    this.peersFile = join(this.path, 'peers.json');
  }

  static named({ host }: Context, { dir }: { dir?: string }): NodeFolder {
    const path = dir ?? host.env.STIPULA_DIR;
    if (!path) throw commandError('USAGE', "Name the node's folder with --dir, or in STIPULA_DIR.");
    return new NodeFolder(path);
  }

  async create(): Promise<void> {
    await mkdir(this.path, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
      if (!isSystemError(error, 'EEXIST')) throw error;
      throw commandError('FILE_ERROR', `${this.path} is a file. Name a folder.`);
    });
  }

  /** Finishes a reset that was cut off between its two renames, since the record of votes is in the new data alone. */
  async hasData(): Promise<boolean> {
    if (existsSync(this.nextData) && !existsSync(this.data)) await rename(this.nextData, this.data);
    return existsSync(this.data);
  }

  async readKey(): Promise<SecretKey> {
    if (!existsSync(this.keyFile)) throw operatorError('NO_NODE_KEY', `${this.path} holds no node's key. Check --dir.`);
    return (await readVersionedFile(this.keyFile, keyFileSchema, 'BAD_NODE_KEY')).secret_key;
  }

  async readOrMakeKey(): Promise<SecretKey> {
    if (!existsSync(this.keyFile)) {
      const file = { format: FILE_FORMAT, secret_key: randomBytes(32).toString('hex') };
      await writeJsonFile(this.keyFile, file, { isPrivate: true, mustBeNew: true });
    }
    return this.readKey();
  }

  async readSettings(): Promise<Settings> {
    if (!existsSync(this.settingsFile)) return {};
    const { format: _, ...settings } = await readVersionedFile(this.settingsFile, settingsFileSchema, 'BAD_SETTINGS');
    return settings;
  }

  saveSettings(settings: Settings): Promise<void> {
    return writeJsonFile(this.settingsFile, { format: FILE_FORMAT, ...settings });
  }

  async readGenesis(): Promise<Genesis | undefined> {
    return existsSync(this.genesisFile) ? readGenesisFile(this.genesisFile) : undefined;
  }

  /** They can be learnt again, so a damaged list counts as an empty one. */
  async readPeers(): Promise<string[]> {
    try {
      return z.array(z.string()).parse(JSON.parse(await readFile(this.peersFile, 'utf8')));
    } catch {
      return [];
    }
  }
}

import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { access, constants, mkdir, readFile, rename } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as z from 'zod';
import type { Genesis } from '../protocol/blocks/genesis.js';
import type { SecretKey } from '../protocol/keys/keys.js';
import { hashSchema } from '../protocol/encoding/schemas.js';
import { causeOf, isSystemError, inputError } from '../system/error-codes.js';
import { writeJsonFile } from '../system/files.js';
import type { Environment } from '../system/output.js';
import { operatorError } from './error-codes.js';
import { readGenesisFile } from './genesis-file.js';
import { FILE_FORMAT, readVersionedFile } from './versioned-file.js';
import { inSavedForm, settingsFileSchema, type Settings } from './settings.js';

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
  readonly forkFile: string;

  constructor(path: string) {
    this.path = resolve(path);
    this.data = join(this.path, 'data');
    this.nextData = join(this.path, 'data-next');
    this.keyFile = join(this.path, 'node.key');
    this.settingsFile = join(this.path, 'settings.json');
    this.genesisFile = join(this.path, 'genesis.json');
    this.peersFile = join(this.path, 'peers.json');
    this.forkFile = join(this.path, 'fork.json');
  }

  /** The folder that the user names. It need not exist yet. */
  static async named({ dir }: { dir?: string }, env: Environment): Promise<NodeFolder> {
    const path = dir ?? env.STIPULA_DIR;
    if (!path) throw inputError('USAGE', "Name the node's folder with --dir, or in STIPULA_DIR.");
    const folder = new NodeFolder(path);
    await checkAccess(folder.path, constants.X_OK);
    const firstNode = join(folder.path, 'node-0');
    if (existsSync(folder.keyFile) || !existsSync(firstNode)) return folder;
    throw operatorError(
      'NO_NODE_KEY',
      `${folder.path} holds a whole devnet. Name one of its nodes, such as ${firstNode}.`,
    );
  }

  async create(): Promise<void> {
    await checkAccess(this.path, constants.W_OK);
    await mkdir(this.path, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
      if (!isSystemError(error)) throw error;
      const remedy = 'Have it made for this user, or choose another --dir.';
      throw inputError('FILE_ERROR', `Cannot make the folder ${this.path}: ${causeOf(error)}. ${remedy}`);
    });
  }

  /** Finishes a reset that was cut off between its two renames, since the record of votes is in the new data alone. */
  async hasData(): Promise<boolean> {
    for (const path of [this.path, this.data]) await checkAccess(path, constants.W_OK);
    if (existsSync(this.nextData) && !existsSync(this.data)) await rename(this.nextData, this.data);
    return existsSync(this.data);
  }

  async checkHasData(): Promise<void> {
    if (!(await this.hasData())) throw operatorError('NO_CHAIN', `${this.path} holds no chain. Check --dir.`);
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

  /** What the `given` settings outrank is not judged. */
  async readSettings(given: Settings = {}): Promise<Settings> {
    if (!existsSync(this.settingsFile)) return {};
    const schema = settingsFileSchema(given);
    const { format: _, ...settings } = await readVersionedFile(this.settingsFile, schema, 'BAD_SETTINGS');
    return settings;
  }

  saveSettings(settings: Settings): Promise<void> {
    return writeJsonFile(this.settingsFile, { format: FILE_FORMAT, ...inSavedForm(settings) });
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

/** A folder that is closed to this user would otherwise pass for an empty one, or for damaged data. */
async function checkAccess(folder: string, mode: number): Promise<void> {
  // With the slash, a file gives ENOTDIR.
  await access(`${folder}/`, mode).catch((error: unknown) => {
    if (!isSystemError(error)) throw error;
    if (error.code === 'ENOENT') return;
    const remedy =
      error.code === 'ENOTDIR' ? 'Name a folder' : "Run this as the folder's owner, or choose another --dir";
    throw inputError('FILE_ERROR', `Cannot use ${folder}: ${causeOf(error)}. ${remedy}.`);
  });
}

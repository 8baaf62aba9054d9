// A devnet's folder: genesis.json, a node's folder for each validator, and devnet.json while it runs.
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writeJsonFile } from '../src/system/files.js';
import { operatorError } from '../src/host/error-codes.js';
import { NodeFolder } from '../src/host/folder.js';
import type { Settings } from '../src/host/settings.js';
import { developmentGenesis } from '../src/ledger/development-genesis.js';
import { sodiumKey } from '../src/node/sodium.js';
import { HaltError } from '../src/protocol/errors.js';
import { chainIdOf, type Genesis } from '../src/protocol/blocks/genesis.js';
import { storageError } from '../src/storage/error-codes.js';

const nameOf = (index: number): string => `node-${index}`;

export class DevnetFolder {
  readonly path: string;
  readonly runningFile: string;
  readonly genesisFile: string;
  private readonly root: NodeFolder;

  constructor(path: string) {
    this.root = new NodeFolder(path);
    this.path = this.root.path;
    this.genesisFile = this.root.genesisFile;
    this.runningFile = join(this.path, 'devnet.json');
  }

  nodes(count: number): NodeFolder[] {
    return Array.from({ length: count }, (_, index) => new NodeFolder(join(this.path, nameOf(index))));
  }

  /** Throws for a folder that something else owns, or on which nodes are running. */
  async readIdleChain(): Promise<Genesis | undefined> {
    const genesis = await this.root.readGenesis();
    if (existsSync(this.root.keyFile) || (genesis && !isOfDevnet(genesis))) throw this.notADevnet(this.path);
    for (const node of this.nodes(genesis?.validators.length ?? 0)) {
      if (await isInUse(node)) {
        throw storageError('FOLDER_IN_USE', `A devnet is running in ${this.path}. Stop it, or choose another --dir.`);
      }
    }
    return genesis;
  }

  /** Deletes what a devnet made, and nothing else that the folder holds. */
  async clear(genesis: Genesis): Promise<void> {
    for (const node of this.nodes(genesis.validators.length)) await rm(node.path, { recursive: true, force: true });
    await rm(this.genesisFile);
  }

  async found(count: number): Promise<Genesis> {
    const nodes = this.nodes(count);
    const taken = nodes.find((node) => existsSync(node.data));
    if (taken) throw this.notADevnet(taken.path);
    await this.root.create();
    const validators = await Promise.all(
      nodes.map(async (node, index) => {
        await node.create();
        return { name: nameOf(index), public_key: sodiumKey(await node.readOrMakeKey()).publicKey };
      }),
    );
    const genesis = developmentGenesis(validators, Date.now());
    await writeJsonFile(this.genesisFile, genesis, { mustBeNew: true });
    return genesis;
  }

  /** Written into the node's own folder, so that `stipula node --dir` alone starts it again. */
  async settle(node: NodeFolder, genesis: Genesis, settings: Settings): Promise<void> {
    await node.create();
    const given = { ...settings, chain_id: chainIdOf(genesis) };
    await node.saveSettings({ ...(await node.readSettings(given)), ...given });
  }

  private notADevnet(path: string): Error {
    return operatorError('DEVNET_DIFFERS', `${path} holds a chain that is not this devnet's. Choose another --dir.`);
  }
}

/** An operator's own development chain is not one, and a reset must not delete its file. */
function isOfDevnet({ development, validators }: Genesis): boolean {
  return development && validators.every(({ name }, index) => name === nameOf(index));
}

/** LevelDB's lock tells, since the system releases it however a node ends. */
async function isInUse(node: NodeFolder): Promise<boolean> {
  if (!existsSync(node.data)) return false;
  const { openLevelDisk } = await import('../src/storage/level-disk.js');
  try {
    await (await openLevelDisk(node.data)).close();
    return false;
  } catch (error) {
    return error instanceof HaltError && error.code === 'FOLDER_IN_USE';
  }
}

// This folder keeps all that a node stores: the state, the history and its indexes, and the node's own records.
// Promises: each change is one atomic, synced write, in the order asked for. The state is checked against its hash as
// it is read, and damage or a failed disk is a HaltError.
// Relies on: callers awaiting a write, or `synced`, before they tell anyone: readers see it before the disk has it.
import {
  blockHash,
  type Block,
  type Certificate,
  type CertifiedHeader,
  type ValidatorChange,
} from '../protocol/blocks/block.js';
import type { EncodedEntry } from '../protocol/blocks/entries.js';
import { protocolError } from '../protocol/error-codes.js';
import { HaltError, invariant } from '../protocol/errors.js';
import { chainIdOf, type Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { canonicalJson } from '../protocol/encoding/json.js';
import { checkStateProof, type StateProof } from '../protocol/state/state-proof.js';
import type { StateWrites } from '../protocol/state/state.js';
import { genesisState } from '../ledger/genesis-state.js';
import { readValidators } from '../ledger/records.js';
import { Archive, archiveBlock, archiveHeader, archiveValidatorChange } from './archive.js';
import type { Batch, Disk } from './disk.js';
import { storageError, WAY_BACK } from './error-codes.js';
import { completeFailedCallIndex } from './failed-call-index.js';
import { genesisStateHash } from './genesis-hash.js';
import { indexInstances, listInstances, type InstanceFilter, type InstancePage } from './instance-index.js';
import { StateTree, type FrozenState, type PreparedState } from './state-tree.js';
import type { CorruptionReport, StateView } from './state-view.js';
import { WriteQueue } from './write-queue.js';

const DATA_FORMAT = 1;

export interface Head {
  height: number;
  time: number;
  blockHash: Hash;
  stateHash: Hash;
  /** Undefined at height 0, which is the genesis. */
  certified: CertifiedHeader | undefined;
}

export interface ExecutedBlock extends Block {
  entries: EncodedEntry[];
  /** The steps that each request used. */
  work: number[];
  state: PreparedState;
}

/** A snapshot that is being fetched, and the last of its keys that has been stored. */
export interface SnapshotImport {
  certified: CertifiedHeader;
  changes: ValidatorChange[];
  after: string;
}

const KEYS = {
  format: 'format',
  genesis: 'genesis',
  height: 'height',
  first: 'first-height',
  import: 'import',
} as const;

export class Store {
  readonly archive: Archive;
  readonly chainId: Hash;
  /** Told of damage that a read has found, whoever was reading. */
  onCorruption: (error: HaltError) => void = () => undefined;
  /** While this is set, the state is neither the head's nor the snapshot's, and must not be read. */
  importing: SnapshotImport | undefined;
  head!: Head;
  private tree!: StateTree;
  private readonly disk: WriteQueue;

  private constructor(
    private readonly device: Disk,
    readonly genesis: Genesis,
  ) {
    this.disk = new WriteQueue(device);
    this.archive = new Archive(this.disk);
    this.chainId = chainIdOf(genesis);
  }

  /** An empty disk is founded on `genesis`. Another must hold that chain, if one is given. Throws `HaltError`. */
  static async open(device: Disk, genesis?: Genesis): Promise<Store> {
    const stored = storedGenesis(device);
    const founding = stored ?? genesis;
    if (!founding) throw storageError('FOLDER_EMPTY', 'The data folder holds no chain yet. Give a genesis or a peer.');
    const store = new Store(device, founding);
    if (genesis && chainIdOf(genesis) !== store.chainId) {
      const message = `The data folder holds chain ${store.chainId}, not ${chainIdOf(genesis)}. Choose another folder.`;
      throw new HaltError('WRONG_CHAIN', message);
    }
    await store.load(stored === undefined);
    await completeFailedCallIndex(store.disk, store.archive, { first: store.firstHeight, last: store.head.height });
    return store;
  }

  /** Valid until the next commit, so not across an `await`. */
  get state(): StateView {
    return this.tree.view;
  }

  /** The first block whose requests and entries are here. Above 1 where the node began from a snapshot. */
  get firstHeight(): number {
    return Number(this.disk.get(KEYS.first) ?? 1);
  }

  /** The height that this store had reached before it lost blocks or was reset, until it is there again. */
  get lostUpTo(): number | undefined {
    const { height = 0 } = this.device.mark;
    return height > this.head.height ? height : undefined;
  }

  prepare(writes: StateWrites): PreparedState {
    return this.tree.prepare(writes);
  }

  /** The head moves at once: a certified block is final whether or not this disk has it. Resolves when it does. */
  commit(block: ExecutedBlock, certificate: Certificate): Promise<void> {
    const { header, state, entries } = block;
    invariant(header.parent === this.head.blockHash && !this.importing, 'a block extends the head');
    invariant(state.parentRoot === this.state.hash && state.root === header.state_hash, 'a block gives its state hash');
    const batch: Batch = new Map([[KEYS.height, String(header.height)]]);
    archiveBlock(batch, block, certificate, entries);
    this.applyState(state, batch);
    if (header.next_validators_hash !== header.validators_hash) {
      const validators = readValidators({ get: (key) => state.writes.get(key) ?? undefined });
      archiveValidatorChange(batch, { header, certificate, validators });
    }
    this.head = headOf({ header, certificate });
    return this.disk.write(batch, () => this.device.mark.raiseTo(header.height));
  }

  /** Resolves once all that was committed or saved so far is on the disk. */
  synced(): Promise<void> {
    return this.disk.synced();
  }

  listInstances(filter: InstanceFilter, page: { limit: number; cursor?: string }): Promise<InstancePage> {
    return listInstances(this.disk, filter, page);
  }

  /** What a node keeps for itself, such as its votes. */
  readLocal(name: string): string | undefined {
    return this.disk.get(`local/${name}`);
  }

  /** Null deletes. It is written after every commit that came before it. */
  saveLocal(records: Record<string, string | null>): Promise<void> {
    return this.disk.write(new Map(Object.entries(records).map(([name, value]) => [`local/${name}`, value])));
  }

  /** The head's state, to serve as a snapshot while the chain goes on. */
  freeze(): FrozenState & { head: Head } {
    return { ...this.tree.freeze(), head: this.head };
  }

  /** For a node at height 0, with a header that it has verified. It goes on where it was, if it is the same state. */
  beginImport(certified: CertifiedHeader, changes: ValidatorChange[]): void {
    invariant(this.head.height === 0, 'a snapshot replaces no history');
    const earlier = this.importing;
    const after = earlier?.certified.header.state_hash === certified.header.state_hash ? earlier.after : '';
    this.importing = { certified, changes, after };
  }

  /** Takes the proof of the keys after `importing.after`. Throws INVALID_PROOF, with nothing changed, for a false one. */
  importChunk(proof: StateProof): Promise<void> {
    invariant(this.importing, 'an import has begun');
    const { certified, changes, after } = this.importing;
    const { values, complete } = checkStateProof(certified.header.state_hash, { prefix: '', after }, proof);
    const last = [...values.keys()].at(-1) ?? after;
    if (last === after && !complete) throw protocolError('INVALID_PROOF', 'A chunk of the snapshot holds no keys.');
    // The chunk replaces whatever lay in its stretch: the genesis state, or part of an earlier snapshot.
    const writes: StateWrites = new Map();
    for (const key of this.state.keys('', after)) {
      if (!complete && key > last) break;
      writes.set(key, null);
    }
    for (const [key, value] of values) writes.set(key, value);

    this.importing = complete ? undefined : { certified, changes, after: last };
    const batch: Batch = new Map([[KEYS.import, this.importing ? JSON.stringify(this.importing) : null]]);
    this.applyState(this.prepare(writes), batch);
    if (complete) {
      const { height } = certified.header;
      this.head = headOf(certified);
      this.checkStateHash();
      batch.set(KEYS.height, String(height)).set(KEYS.first, String(height + 1));
      archiveHeader(batch, certified);
      for (const change of changes) archiveValidatorChange(batch, change);
    }
    return this.disk.write(batch);
  }

  close(): Promise<void> {
    return this.disk.close();
  }

  private async load(isNew: boolean): Promise<void> {
    const { disk, genesis, chainId } = this;
    const height = Number(disk.get(KEYS.height) ?? 0);
    this.checkHistory(height);
    const certified = this.archive.certifiedHeader(height);
    this.head = certified
      ? headOf(certified)
      : { height, time: genesis.time, blockHash: chainId, stateHash: genesisStateHash(genesis), certified };
    this.tree = await StateTree.open(disk, this.corrupted);
    const importing = disk.get(KEYS.import);
    if (importing !== undefined) this.importing = JSON.parse(importing) as SnapshotImport;
    if (isNew) {
      const batch: Batch = new Map([[KEYS.format, String(DATA_FORMAT)]]);
      this.applyState(this.prepare(genesisState(genesis)), batch.set(KEYS.genesis, canonicalJson(genesis)));
      await disk.write(batch);
    }
    if (!this.importing) this.checkStateHash();
    const { mark, droppedWrites } = this.device;
    // With no mark to tell a torn write from a lost block, a block is taken to be lost.
    mark.raiseTo(droppedWrites && mark.height === undefined ? height + 1 : height);
  }

  /** The head's block; and all before it where writes were dropped, since those that came after them are kept. */
  private checkHistory(headHeight: number): void {
    const lowest = this.device.droppedWrites ? this.firstHeight - 1 : headHeight;
    for (let height = headHeight; height >= Math.max(1, lowest); height--) {
      if (!this.holdsHeader(height)) {
        throw storageError('STATE_CORRUPTED', `Block ${height} is missing or changed. ${WAY_BACK}`);
      }
    }
  }

  private holdsHeader(height: number): boolean {
    try {
      const certified = this.archive.certifiedHeader(height);
      return certified !== undefined && certified.certificate.block_hash === blockHash(certified.header);
    } catch (error) {
      if (error instanceof HaltError) throw error;
      return false;
    }
  }

  private applyState(state: PreparedState, batch: Batch): void {
    indexInstances(batch, this.disk, state.writes);
    this.tree.apply(state, batch);
  }

  private checkStateHash(): void {
    if (this.state.hash !== this.head.stateHash) this.corrupted('the state', this.head.stateHash, this.state.hash);
  }

  private readonly corrupted: CorruptionReport = (what, expected, found) => {
    const fact = found === undefined ? 'is missing' : `has the hash ${found}`;
    const message = `At height ${this.head.height}, ${what} ${fact}, where the chain certifies ${expected}. ${WAY_BACK}`;
    const error = storageError('STATE_CORRUPTED', message);
    this.onCorruption(error);
    throw error;
  };
}

/** The genesis of the chain on a disk, if it holds one. Throws for a format newer than this release's. */
export function storedGenesis(disk: Disk): Genesis | undefined {
  const format = disk.get(KEYS.format);
  if (format === undefined) return undefined;
  if (format !== String(DATA_FORMAT)) {
    const message = `The data folder has format ${format}, and this release reads format ${DATA_FORMAT}. Upgrade stipula.`;
    throw storageError('NEWER_FORMAT', message);
  }
  const text = disk.get(KEYS.genesis);
  if (text === undefined) throw storageError('STATE_CORRUPTED', `The genesis is missing. ${WAY_BACK}`);
  return JSON.parse(text) as Genesis;
}

function headOf(certified: CertifiedHeader): Head {
  const { header } = certified;
  return {
    height: header.height,
    time: header.time,
    blockHash: blockHash(header),
    stateHash: header.state_hash,
    certified,
  };
}

// This folder keeps all that a node stores: the state, the history and its indexes, and the node's own records.
// A block or a vote is one synced append to a log. The state and the indexes follow from the log, so they go to LevelDB
// only now and then, at a checkpoint, and a start executes the blocks since the last one again.
// Promises: a crash leaves a beginning of the changes, in the order asked for, with all that were reported synced. What
// is read is checked against its hash or checksum, and damage or a failed disk is a HaltError.
// Relies on: callers awaiting a write, or `synced`, before they tell anyone: readers see it before the disk has it.
import { executeAgain } from '../ledger/execute-again.js';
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
import { readRequest } from '../protocol/requests/request-checks.js';
import { checkStateProof, type StateProof } from '../protocol/state/state-proof.js';
import type { StateWrites } from '../protocol/state/state.js';
import { genesisState } from '../ledger/genesis-state.js';
import { readValidators } from '../ledger/records.js';
import { Archive, certifiedIn } from './archive.js';
import type { Disk } from './disk.js';
import { storageError, WAY_BACK } from './error-codes.js';
import { MIGRATED, migrateFormat1, type MigrationProgress } from './format-1.js';
import { genesisStateHash } from './genesis-hash.js';
import { InstanceIndex, type InstanceFilter, type InstancePage } from './instance-index.js';
import { localKey, lockedBlockLines, lockedBlockText, votesIn } from './local-records.js';
import { Log, type LogRecord } from './log.js';
import { StateTree, type FrozenState, type PreparedState } from './state-tree.js';
import type { CorruptionReport, StateView } from './state-view.js';
import { checkpointOf, WriteBehind } from './write-behind.js';
import { Writes } from './writes.js';

const DATA_FORMAT = 2;

export interface StoreOptions {
  onMigration?: MigrationProgress;
  /** Blocks and votes between checkpoints, at most. */
  checkpointRecords?: number;
}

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
  /** Those of the whole block, roughly. */
  steps: number;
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
  private readonly log: Log;
  private readonly disk: WriteBehind;
  private readonly tree: StateTree;
  private readonly instances: InstanceIndex;
  private readonly writes: Writes;

  private constructor(
    private readonly device: Disk,
    readonly genesis: Genesis,
    private readonly options: StoreOptions,
  ) {
    this.log = new Log(device.history, (offset) => this.halt(`The history is damaged at byte ${offset}.`));
    this.disk = new WriteBehind(device, this.log);
    this.archive = new Archive(this.disk, this.log);
    this.tree = new StateTree(this.disk, this.corrupted);
    this.instances = new InstanceIndex(this.disk);
    const { log, disk, tree, instances } = this;
    this.writes = new Writes({ log, disk, tree, instances }, options.checkpointRecords);
    this.chainId = chainIdOf(genesis);
  }

  /** An empty disk is founded on `genesis`. Another must hold that chain, if one is given. Throws `HaltError`. */
  static async open(device: Disk, genesis?: Genesis, options: StoreOptions = {}): Promise<Store> {
    const stored = storedGenesis(device);
    const founding = stored ?? genesis;
    if (!founding) throw storageError('FOLDER_EMPTY', 'The data folder holds no chain yet. Give a genesis or a peer.');
    const store = new Store(device, founding, options);
    if (genesis && chainIdOf(genesis) !== store.chainId) {
      const message = `The data folder holds chain ${store.chainId}, not ${chainIdOf(genesis)}. Choose another folder.`;
      throw new HaltError('WRONG_CHAIN', message);
    }
    await store.load(stored === undefined);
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

  /**
   * The head moves at once: a certified block is final whether or not this disk has it. Resolves when it does. Throws,
   * with nothing changed, where the disk refuses the block outright.
   */
  commit(block: ExecutedBlock, certificate: Certificate): Promise<void> {
    const { header, state, requests, entries, steps } = block;
    invariant(header.parent === this.head.blockHash && !this.importing, 'a block extends the head');
    invariant(state.parentRoot === this.state.hash && state.root === header.state_hash, 'a block gives its state hash');
    this.archive.storeBlock({ header, certificate }, () => textsOf(requests), textsOf(entries));
    this.advance({ header, certificate }, state, entries);
    return this.writes.appended(steps, () => this.device.mark.raiseTo(header.height));
  }

  /** Resolves once all that was committed or saved so far is on the disk. */
  synced(): Promise<void> {
    return this.writes.last;
  }

  listInstances(filter: InstanceFilter, page: { limit: number; cursor?: string }): Promise<InstancePage> {
    return this.instances.list(filter, page);
  }

  /** What a node keeps for itself, such as its votes. */
  readLocal(name: string): string | undefined {
    return this.disk.get(localKey(name));
  }

  /** For what is seldom saved, since it takes a checkpoint. Null deletes. */
  saveLocal(records: Record<string, string | null>): Promise<void> {
    for (const [name, text] of Object.entries(records)) this.disk.set(localKey(name), text);
    return this.checkpoint();
  }

  /** Sets the record `votes`. `locked` stays until another is given, and its commit does not store its requests again. */
  saveVotes(votes: string, locked?: Block): Promise<void> {
    const requestsAt = locked && this.archive.storeRequests(locked.header, () => textsOf(locked.requests));
    const lock = locked && requestsAt !== undefined ? lockedBlockText(locked.header, requestsAt) : undefined;
    this.log.append('votes', lock ? [votes, lock] : [votes]);
    this.disk.set(localKey('votes'), votes);
    if (lock) this.disk.set(localKey('locked-block'), lock);
    return this.writes.appended();
  }

  /** The header's JSON, and then each request's. */
  lockedBlockLines(): string[] {
    return lockedBlockLines(this.readLocal('locked-block') ?? '', this.log);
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
    this.disk.set(KEYS.import, this.importing ? JSON.stringify(this.importing) : null);
    this.applyState(this.prepare(writes));
    if (complete) {
      const { height } = certified.header;
      this.head = headOf(certified);
      this.checkStateHash();
      this.disk.set(KEYS.height, String(height)).set(KEYS.first, String(height + 1));
      this.archive.storeHeader(certified);
      for (const change of changes) this.archive.addValidatorChange(change);
    }
    return this.checkpoint();
  }

  /** Resolves once LevelDB has all that was committed so far. */
  checkpoint(): Promise<void> {
    return this.writes.checkpoint();
  }

  async close(): Promise<void> {
    await this.writes.finish();
    await this.device.close();
  }

  private advance(certified: CertifiedHeader, state: PreparedState, entries: EncodedEntry[]): void {
    const { header } = certified;
    this.disk.set(KEYS.height, String(header.height));
    this.archive.index(header.height, entries);
    this.applyState(state);
    if (header.next_validators_hash !== header.validators_hash) {
      const validators = readValidators({ get: (key) => state.writes.get(key) ?? undefined });
      this.archive.addValidatorChange({ ...certified, validators });
    }
    this.head = headOf(certified);
  }

  private async load(isNew: boolean): Promise<void> {
    const { device, disk, log, genesis, chainId } = this;
    const height = Number(disk.get(KEYS.height) ?? 0);
    this.head = { height, time: genesis.time, blockHash: chainId, stateHash: '', certified: undefined };
    if (isNew) {
      disk.set(KEYS.format, String(DATA_FORMAT)).set(KEYS.genesis, canonicalJson(genesis));
      this.applyState(this.prepare(genesisState(genesis)));
    } else if (disk.get(KEYS.format) === '1' || disk.get(MIGRATED) !== undefined) {
      this.markReached(device.droppedWrites);
      log.dropFrom(checkpointOf(disk));
      disk.set(KEYS.format, String(DATA_FORMAT));
      const parts = { device, disk, archive: this.archive, tree: this.tree };
      const pace = { blocksPerStep: this.writes.recordsPerCheckpoint, onProgress: this.options.onMigration };
      await migrateFormat1(parts, { first: this.firstHeight, last: height }, pace);
    }
    if (await disk.hasLostCheckpoint()) this.halt('LevelDB has lost some of its writes, and kept later ones.');
    const certified = this.archive.certifiedHeader(height);
    if (height > 0 && !certified) this.halt(`Block ${height} is missing or changed.`);
    this.head = certified ? headOf(certified) : { ...this.head, stateHash: genesisStateHash(genesis) };
    const importing = disk.get(KEYS.import);
    if (importing === undefined) this.checkStateHash();
    else this.importing = JSON.parse(importing) as SnapshotImport;

    let end = checkpointOf(disk);
    for (const record of log.recordsFrom(end)) {
      // A snapshot counts only with its checkpoint. Without that, nothing after it was reported synced.
      if (record.kind === 'snapshot') break;
      this.redo(record);
      ({ end } = record);
    }
    const isTorn = end < log.size;
    log.dropFrom(end);
    // What a killed process appended may not have reached the device yet.
    await (disk.length > 0 ? this.checkpoint() : log.synced());
    this.markReached(isTorn);
  }

  /** Requests count only with the block or the votes that name them. */
  private redo(record: LogRecord): void {
    if (record.kind === 'votes') for (const [name, text] of votesIn(record)) this.disk.set(localKey(name), text);
    if (record.kind !== 'block') return;
    const certified = certifiedIn(record);
    const { header } = certified;
    if (header.parent !== this.head.blockHash) this.halt(`Block ${this.head.height + 1} is missing or changed.`);
    this.archive.place(header, record.offset);
    const requests = this.archive.requestLines(header.height).map((line) => readRequest(JSON.parse(line)));
    const { writes, entries } = executeAgain(this.state, this.genesis, { header, requests });
    this.advance(certified, this.prepare(writes), entries);
    this.checkStateHash();
  }

  /** With no mark to tell a torn write from a lost block, a block is taken to be lost. */
  private markReached(hasDroppedWrites: boolean): void {
    const { mark } = this.device;
    mark.raiseTo(this.head.height + (hasDroppedWrites && mark.height === undefined ? 1 : 0));
  }

  private applyState(state: PreparedState): void {
    this.instances.note(this.state, state.writes);
    this.tree.apply(state);
  }

  private checkStateHash(): void {
    if (this.state.hash !== this.head.stateHash) this.corrupted('the state', this.head.stateHash, this.state.hash);
  }

  private readonly corrupted: CorruptionReport = (what, expected, found) => {
    const fact = found === undefined ? 'is missing' : `has the hash ${found}`;
    return this.halt(`At height ${this.head.height}, ${what} ${fact}, where the chain certifies ${expected}.`);
  };

  private halt(damage: string): never {
    const error = storageError('STATE_CORRUPTED', `${damage} ${WAY_BACK}`);
    this.onCorruption(error);
    throw error;
  }
}

const textsOf = (items: readonly { text: string }[]): string[] => items.map(({ text }) => text);

/** The genesis of the chain on a disk, if it holds one. Throws for a format newer than this release's. */
export function storedGenesis(disk: Disk): Genesis | undefined {
  const format = disk.get(KEYS.format);
  if (format === undefined) return undefined;
  if (format !== '1' && format !== String(DATA_FORMAT)) {
    const message = `The data folder has format ${format}, and this release reads up to format ${DATA_FORMAT}. Upgrade stipula.`;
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

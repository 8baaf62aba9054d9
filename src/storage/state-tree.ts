import { LRUCache } from 'lru-cache';
import type { Hash } from '../protocol/encoding/hash.js';
import { sortable, type StateWrites } from '../protocol/state/state.js';
import type { PageSource } from '../protocol/state/tree-pages.js';
import type { Batch } from './disk.js';
import { pageKey, readPage, StateView, valueKey, type CorruptionReport } from './state-view.js';
import { EMPTY_TREE, updateTree, type TreeUpdate } from './tree-update.js';
import type { WriteQueue } from './write-queue.js';

/** The state hash that some writes would give, with the work of finding it kept for their commit. */
export interface PreparedState extends TreeUpdate {
  parentRoot: Hash;
  writes: StateWrites;
}

export interface FrozenState {
  state: StateView;
  release(): Promise<void>;
}

const FLUSHED_ROOT = 'flushed-root';
const JOURNAL = 'journal/';
const UNFLUSHED_PAGES = 12_000;
const UNFLUSHED_BLOCKS = 256;
const CACHED_PAGE_BYTES = 16 * 1024 * 1024;
const BYTES_PER_CACHE_ENTRY = 150;

/**
 * Values reach the disk with their block. The tree's pages follow from the values, and its upper pages change with every
 * block, so pages are written only now and then. A journal names the keys changed since, from which a restart mends them.
 */
export class StateTree {
  /** Valid until the next `apply`. */
  view: StateView;
  private unflushed = new Map<string, string | null>();
  private journal: string[] = [];
  private readonly cached = new LRUCache<string, string>({
    maxSize: CACHED_PAGE_BYTES,
    sizeCalculation: (page, path) => page.length + path.length + BYTES_PER_CACHE_ENTRY,
  });

  private constructor(
    private readonly disk: WriteQueue,
    private readonly corrupted: CorruptionReport,
  ) {
    this.view = this.viewAt(disk.get(FLUSHED_ROOT) ?? EMPTY_TREE);
  }

  static async open(disk: WriteQueue, corrupted: CorruptionReport): Promise<StateTree> {
    const tree = new StateTree(disk, corrupted);
    const journal = await disk.range({ prefix: JOURNAL, limit: Infinity });
    const keys = journal.flatMap(([, keys]) => (keys === '' ? [] : keys.split(' ')));
    tree.journal = journal.map(([name]) => name);
    tree.adopt(tree.prepare(new Map(keys.map((key) => [key, disk.get(valueKey(key)) ?? null]))));
    return tree;
  }

  prepare(writes: StateWrites): PreparedState {
    const parentRoot = this.view.hash;
    return { ...updateTree(this.load, parentRoot, writes), parentRoot, writes };
  }

  /** Moves to the prepared state, and adds what must be stored to a batch that the caller writes at once. */
  apply(prepared: PreparedState, batch: Batch): void {
    for (const [key, value] of prepared.writes) batch.set(valueKey(key), value);
    this.adopt(prepared);
    if (this.unflushed.size >= UNFLUSHED_PAGES || this.journal.length >= UNFLUSHED_BLOCKS) return this.flush(batch);
    const name = JOURNAL + sortable(this.journal.length);
    this.journal.push(name);
    batch.set(name, [...prepared.writes.keys()].join(' '));
  }

  freeze(): FrozenState {
    const [disk, unflushed] = [this.disk.freeze(), new Map(this.unflushed)];
    const load: PageSource = (path, hash) => unflushed.get(path) ?? readPage(disk, path, hash, this.corrupted);
    return { state: new StateView(this.view.hash, disk, load, this.corrupted), release: () => disk.release() };
  }

  private flush(batch: Batch): void {
    for (const [path, page] of this.unflushed) {
      batch.set(pageKey(path), page);
      if (page === null) this.cached.delete(path);
      else this.cached.set(path, page);
    }
    for (const name of this.journal) batch.set(name, null);
    batch.set(FLUSHED_ROOT, this.view.hash);
    this.unflushed = new Map();
    this.journal = [];
  }

  private adopt({ root, pages }: TreeUpdate): void {
    for (const [path, page] of pages) this.unflushed.set(path, page);
    this.view = this.viewAt(root);
  }

  private viewAt(root: Hash): StateView {
    return new StateView(root, this.disk, (path, hash) => this.load(path, hash), this.corrupted);
  }

  private readonly load: PageSource = (path, hash) => {
    let page = this.unflushed.get(path) ?? this.cached.get(path);
    if (page === undefined) this.cached.set(path, (page = readPage(this.disk, path, hash, this.corrupted)));
    return page;
  };
}

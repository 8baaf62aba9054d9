import { LRUCache } from 'lru-cache';
import type { Hash } from '../protocol/encoding/hash.js';
import type { StateWrites } from '../protocol/state/state.js';
import type { PageSource } from '../protocol/state/tree-pages.js';
import { pageKey, readPage, StateView, valueKey, type CorruptionReport, type KnownValues } from './state-view.js';
import { EMPTY_TREE, updateTree, type TreeUpdate } from './tree-update.js';
import type { WriteBehind } from './write-behind.js';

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
const CACHED_PAGE_BYTES = 16 * 1024 * 1024;
const RECENT = { values: 20_000, valueLength: 512 };
const BYTES_PER_CACHE_ENTRY = 150;

/** What has changed since the last checkpoint stays here until the next, since the same keys and pages change again. */
export class StateTree {
  /** Valid until the next `apply`. */
  view: StateView;
  /** Of the keys and values that have been written since the last `flush`. */
  unflushedLength = 0;
  private changed: StateWrites = new Map();
  /** The values of the last `flush`, and small ones that have been read since. */
  private recent: StateWrites = new Map();
  private unflushed = new Map<string, string | null>();
  private readonly cached = new LRUCache<string, string>({
    maxSize: CACHED_PAGE_BYTES,
    sizeCalculation: (page, path) => page.length + path.length + BYTES_PER_CACHE_ENTRY,
  });

  constructor(
    private readonly disk: WriteBehind,
    private readonly corrupted: CorruptionReport,
  ) {
    this.view = this.viewAt(disk.get(FLUSHED_ROOT) ?? EMPTY_TREE);
  }

  get unflushedPages(): number {
    return this.unflushed.size;
  }

  prepare(writes: StateWrites): PreparedState {
    const parentRoot = this.view.hash;
    return { ...updateTree(this.load, parentRoot, writes), parentRoot, writes };
  }

  apply({ writes, root, pages }: PreparedState): void {
    writes.forEach((value, key) => {
      this.changed.set(key, value);
      this.unflushedLength += key.length + (value?.length ?? 0);
    });
    pages.forEach((page, path) => this.unflushed.set(path, page));
    this.view = this.viewAt(root);
  }

  freeze(): FrozenState {
    const [disk, unflushed] = [this.disk.freeze(), new Map(this.unflushed)];
    const load: PageSource = (path, hash) => unflushed.get(path) ?? readPage(disk, path, hash, this.corrupted);
    return {
      state: new StateView(this.view.hash, disk, new Map(this.changed), load, this.corrupted),
      release: () => disk.release(),
    };
  }

  /** Before each checkpoint. */
  flush(): void {
    for (const [path, page] of this.unflushed) {
      this.disk.set(pageKey(path), page);
      if (page === null) this.cached.delete(path);
      else this.cached.set(path, page);
    }
    this.changed.forEach((value, key) => this.disk.set(valueKey(key), value));
    [this.recent, this.changed, this.unflushedLength] = [this.changed, new Map<string, string | null>(), 0];
    this.disk.set(FLUSHED_ROOT, this.view.hash);
    this.unflushed = new Map();
  }

  private viewAt(root: Hash): StateView {
    return new StateView(root, this.disk, this.known, this.load, this.corrupted);
  }

  private readonly known: KnownValues = {
    get: (key) => {
      const value = this.changed.get(key);
      return value === undefined ? this.recent.get(key) : value;
    },
    keep: (key, value) => {
      if (value.length > RECENT.valueLength) return;
      if (this.recent.size >= RECENT.values) this.recent.clear();
      this.recent.set(key, value);
    },
  };

  private readonly load: PageSource = (path, hash) => {
    let page = this.unflushed.get(path) ?? this.cached.get(path);
    if (page === undefined) this.cached.set(path, (page = readPage(this.disk, path, hash, this.corrupted)));
    return page;
  };
}

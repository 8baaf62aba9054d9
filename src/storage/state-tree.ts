import { LRUCache } from 'lru-cache';
import type { Hash } from '../protocol/encoding/hash.js';
import type { StateWrites } from '../protocol/state/state.js';
import type { PageSource } from '../protocol/state/tree-pages.js';
import { pageKey, readPage, StateView, valueKey, type CorruptionReport } from './state-view.js';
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
const BYTES_PER_CACHE_ENTRY = 150;

/** The tree's upper pages change with every block, so the pages are kept apart until a checkpoint. */
export class StateTree {
  /** Valid until the next `apply`. */
  view: StateView;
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
    for (const [key, value] of writes) this.disk.set(valueKey(key), value);
    for (const [path, page] of pages) this.unflushed.set(path, page);
    this.view = this.viewAt(root);
  }

  freeze(): FrozenState {
    const [disk, unflushed] = [this.disk.freeze(), new Map(this.unflushed)];
    const load: PageSource = (path, hash) => unflushed.get(path) ?? readPage(disk, path, hash, this.corrupted);
    return { state: new StateView(this.view.hash, disk, load, this.corrupted), release: () => disk.release() };
  }

  /** Before each checkpoint, so that the pages on the disk are those of its values. */
  flush(): void {
    for (const [path, page] of this.unflushed) {
      this.disk.set(pageKey(path), page);
      if (page === null) this.cached.delete(path);
      else this.cached.set(path, page);
    }
    this.disk.set(FLUSHED_ROOT, this.view.hash);
    this.unflushed = new Map();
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

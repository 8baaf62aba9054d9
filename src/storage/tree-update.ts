// Changes the state tree, whose pages are described in protocol/state/tree-pages.ts. Only pages above a changed key are
// read and hashed, each once however many keys below it changed.
import { sha256, type Hash } from '../protocol/encoding/hash.js';
import type { StateWrites } from '../protocol/state/state.js';
import {
  BUCKET_SIZE,
  childrenOf,
  EMPTY_PAGE,
  isBucket,
  prefixOf,
  rowOf,
  rowsOf,
  valueHash,
  type PageSource,
} from '../protocol/state/tree-pages.js';

export const EMPTY_TREE: Hash = sha256(EMPTY_PAGE);

export interface TreeUpdate {
  root: Hash;
  /** By path. Null deletes. */
  pages: Map<string, string | null>;
}

/** The tree that `load` reads stays as it is. */
export function updateTree(load: PageSource, root: Hash, writes: StateWrites): TreeUpdate {
  // A deletion is a key and its space, with no hash. Rows and deletions alike sort by their keys.
  const changes = Array.from(writes, ([key, value]) => (value === null ? `${key} ` : rowOf(key, valueHash(value))));
  const editor = new TreeEditor(load);
  const page = editor.rewrite(root === EMPTY_TREE ? EMPTY_PAGE : load('', root), changes.sort());
  editor.pages.set('', page);
  return { root: sha256(page), pages: editor.pages };
}

const NO_KEYS = 'A'.charCodeAt(0);
const isRow = (change: string): boolean => change.endsWith('\n');
const sizeOfChild = (child: string): number => child.charCodeAt(1) - NO_KEYS;

class TreeEditor {
  readonly pages = new Map<string, string | null>();

  constructor(private readonly load: PageSource) {}

  /** Returns the page that takes this one's place, and stores those below it. */
  rewrite(page: string, changes: string[]): string {
    if (isBucket(page)) return this.build(mergeRows(rowsOf(page), changes));

    const oldPrefix = prefixOf(page);
    let prefix = oldPrefix;
    for (const change of changes)
      if (isRow(change) && !change.startsWith(prefix)) prefix = sharedPrefix(prefix, change);
    // A new key that leaves the shared prefix early pushes this branch one level down.
    const children =
      prefix === oldPrefix ? childrenOf(page) : [this.store(oldPrefix.slice(0, prefix.length + 1), page)];

    const inside = changes.filter((change) => change.startsWith(prefix));
    for (const [char, group] of groupAt(inside, prefix.length)) {
      const next = children.findIndex((child) => child.charAt(0) >= char);
      const at = next < 0 ? children.length : next;
      const old = children[at]?.charAt(0) === char ? children[at] : undefined;
      const child = this.rewrite(old ? this.read(prefix, old) : EMPTY_PAGE, group);
      if (child !== EMPTY_PAGE) children.splice(at, old ? 1 : 0, this.store(prefix + char, child));
      else if (old) this.take(prefix, children.splice(at, 1).join(''));
    }
    return this.join(prefix, children);
  }

  /** A branch that no longer has two children, or more keys than a bucket, gives way. */
  private join(prefix: string, children: string[]): string {
    const [only] = children;
    if (only && children.length === 1) return this.take(prefix, only);
    const size = children.reduce((sum, child) => sum + sizeOfChild(child), 0);
    if (size > BUCKET_SIZE) return `B${prefix}\n${children.join('')}`;
    return EMPTY_PAGE + children.map((child) => this.take(prefix, child).slice(1)).join('');
  }

  private build(rows: string[]): string {
    if (rows.length <= BUCKET_SIZE) return EMPTY_PAGE + rows.join('');
    const prefix = sharedPrefix(rows[0] ?? '', rows.at(-1) ?? '');
    const children = groupAt(rows, prefix.length).map(([char, group]) => this.store(prefix + char, this.build(group)));
    return `B${prefix}\n${children.join('')}`;
  }

  /** Returns the parent's line for the page. */
  private store(path: string, page: string): string {
    this.pages.set(path, page);
    return path.slice(-1) + String.fromCharCode(NO_KEYS + sizeOfPage(page)) + sha256(page);
  }

  private read(prefix: string, child: string): string {
    const path = prefix + child.charAt(0);
    return this.pages.get(path) ?? this.load(path, child.slice(2));
  }

  private take(prefix: string, child: string): string {
    const page = this.read(prefix, child);
    this.pages.set(prefix + child.charAt(0), null);
    return page;
  }
}

function sizeOfPage(page: string): number {
  if (!isBucket(page)) return BUCKET_SIZE + 1;
  let size = 0;
  for (let at = page.indexOf('\n'); at >= 0; at = page.indexOf('\n', at + 1)) size++;
  return size;
}

function mergeRows(rows: string[], changes: string[]): string[] {
  const merged: string[] = [];
  let at = 0;
  for (const change of changes) {
    const key = change.slice(0, change.indexOf(' ') + 1);
    for (let row = rows[at]; row !== undefined && row < key; row = rows[++at]) merged.push(row);
    if (rows[at]?.startsWith(key)) at++;
    if (isRow(change)) merged.push(change);
  }
  return merged.concat(rows.slice(at));
}

/** Splits sorted lines by their character at one place. */
function groupAt(lines: string[], place: number): [char: string, lines: string[]][] {
  const groups: [string, string[]][] = [];
  for (const line of lines) {
    const [char, last] = [line.charAt(place), groups.at(-1)];
    if (last?.[0] === char) last[1].push(line);
    else groups.push([char, [line]]);
  }
  return groups;
}

function sharedPrefix(a: string, b: string): string {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.slice(0, length);
}

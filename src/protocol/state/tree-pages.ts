// The state tree is a radix tree over the keys as they are, so it keeps them in order. Its shape follows from the keys
// alone: a subtree of up to BUCKET_SIZE keys is one bucket; a larger one branches at the first character in which its
// keys differ. A page is text, and its hash is the SHA-256 of that text.
//
//   bucket:  "L" then, for each key in order, "<key> <hash of its value>\n"
//   branch:  "B<shared prefix>\n" then, for each next character in order, "<character><size><hash of that page>"
//
// A key is compared with a space after it, so that none is a prefix of another. A size is one letter, from "A" for no
// keys up to the one that means "more than a bucket".
import { sha256, type Hash } from '../encoding/hash.js';

export const BUCKET_SIZE = 16;
export const EMPTY_PAGE = 'L';
const CHILD_WIDTH = 66;

/** Gives the page at a path (its parent's prefix and its character; the root's is empty), or with a hash. */
export type PageSource = (path: string, hash: Hash) => string;

export const isBucket = (page: string): boolean => page.startsWith('L');
export const valueHash = (value: string): Hash => sha256(`V${value}`);
export const rowOf = (key: string, hash: Hash): string => `${key} ${hash}\n`;
export const keyOfRow = (row: string): string => row.slice(0, -66);
export const hashOfRow = (row: string): Hash => row.slice(-65, -1);

export function rowsOf(bucket: string): string[] {
  const rows: string[] = [];
  for (let start = 1, end; (end = bucket.indexOf('\n', start) + 1) > 0; start = end)
    rows.push(bucket.slice(start, end));
  return rows;
}

export function prefixOf(branch: string): string {
  return branch.slice(1, branch.indexOf('\n'));
}

export function childrenOf(branch: string): string[] {
  const children: string[] = [];
  for (let at = branch.indexOf('\n') + 1; at < branch.length; at += CHILD_WIDTH) {
    children.push(branch.slice(at, at + CHILD_WIDTH));
  }
  return children;
}

/** The rows whose keys begin with `prefix` and come after `after`, in order. It loads only pages that may hold one. */
export function* walkTree(load: PageSource, hash: Hash, prefix: string, after = '', path = ''): Generator<string> {
  const page = load(path, hash);
  if (isBucket(page)) {
    yield* rowsOf(page).filter((row) => row.startsWith(prefix) && keyOfRow(row) > after);
    return;
  }
  const shared = prefixOf(page);
  for (const child of childrenOf(page)) {
    const childPath = shared + child.charAt(0);
    const overlaps = childPath.startsWith(prefix) || prefix.startsWith(childPath);
    if (overlaps && (childPath > after || after.startsWith(childPath))) {
      yield* walkTree(load, child.slice(2), prefix, after, childPath);
    }
  }
}

/** The hash of a key's value. Execution does this for every read, so it makes no lists as `walkTree` does. */
export function findInTree(load: PageSource, root: Hash, key: string): Hash | undefined {
  const target = `${key} `;
  let page = load('', root);
  while (!isBucket(page)) {
    const depth = page.indexOf('\n') - 1;
    const char = target.charCodeAt(depth);
    let at = depth + 2;
    while (page.charCodeAt(at) < char) at += CHILD_WIDTH;
    if (page.charCodeAt(at) !== char || !page.startsWith(target.slice(0, depth), 1)) return undefined;
    page = load(target.slice(0, depth + 1), page.slice(at + 2, at + CHILD_WIDTH));
  }
  for (let start = 1; start < page.length; start = page.indexOf('\n', start) + 1) {
    if (page.startsWith(target, start)) return page.slice(start + target.length, start + target.length + 64);
  }
  return undefined;
}

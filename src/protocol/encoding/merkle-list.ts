// A binary Merkle tree over a list of hashes. A node without a sibling is carried up as it is. Leaves are hashes made
// under other domains, so none can pass for an inner node.
import { domainHash, ZERO_HASH, type Hash } from './hash.js';

export interface ListProof {
  index: number;
  count: number;
  /** From the leaf upwards. */
  siblings: Hash[];
}

const join = (left: Hash, right: Hash): Hash => domainHash('list', left + right);

function levelAbove(level: readonly Hash[]): Hash[] {
  const above: Hash[] = [];
  for (let index = 0; index < level.length; index += 2) {
    const [left = ZERO_HASH, right] = [level[index], level[index + 1]];
    above.push(right === undefined ? left : join(left, right));
  }
  return above;
}

/** The root covers the count too, which pins each leaf to one index. */
const rootOver = (top: Hash, count: number): Hash => domainHash('list-root', `${count}\n${top}`);

export function listRoot(leaves: readonly Hash[]): Hash {
  let level = leaves;
  while (level.length > 1) level = levelAbove(level);
  return rootOver(level[0] ?? ZERO_HASH, leaves.length);
}

export function proveInList(leaves: readonly Hash[], index: number): ListProof {
  const siblings: Hash[] = [];
  for (let level = leaves, at = index; level.length > 1; level = levelAbove(level), at >>= 1) {
    const sibling = level[at ^ 1];
    if (sibling !== undefined) siblings.push(sibling);
  }
  return { index, count: leaves.length, siblings };
}

export function isInList(root: Hash, leaf: Hash, { index, count, siblings }: ListProof): boolean {
  if (!Number.isInteger(index) || index < 0 || index >= count || count >= 2 ** 31) return false;
  let hash = leaf;
  let used = 0;
  for (let at = index, width = count; width > 1; at >>= 1, width = Math.ceil(width / 2)) {
    if ((at ^ 1) >= width) continue;
    const sibling = siblings[used++];
    if (sibling === undefined) return false;
    hash = at % 2 === 0 ? join(hash, sibling) : join(sibling, hash);
  }
  return used === siblings.length && rootOver(hash, count) === root;
}

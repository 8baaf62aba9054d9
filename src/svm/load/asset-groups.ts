import type { Holder } from '../execution.js';
import type { AssetReference } from '../values/operand.js';
import type { AssetGroup } from '../program.js';

interface Member {
  label: string;
  /** Toward the member that stands for the group, which has none. */
  parent: Member | undefined;
  size: number;
  symbol: string | undefined;
}

function rootOf(member: Member): Member {
  return member.parent ? rootOf(member.parent) : member;
}

/** Finds the sets of holders that moves connect. Joining by size keeps every path short. */
export class AssetGrouping {
  private readonly members = new Map<AssetReference, Member>();

  /** The reference's `group` is right only after `finish`. */
  add(holder: Holder, label: string, symbol: string | undefined): AssetReference {
    const reference: AssetReference = { type: 'asset', holder, group: 0 };
    this.members.set(reference, { label, parent: undefined, size: 1, symbol });
    return reference;
  }

  /** Groups that name different symbols stay apart, and the move between them traps. It then gives the symbols. */
  connect(source: AssetReference, target: AssetReference): { from: string; to: string } | undefined {
    const [from, to] = [this.members.get(source), this.members.get(target)];
    if (!from || !to) return undefined;
    const [a, b] = [rootOf(from), rootOf(to)];
    if (a === b) return undefined;
    if (a.symbol && b.symbol && a.symbol !== b.symbol) return { from: a.symbol, to: b.symbol };
    const [larger, smaller] = a.size >= b.size ? [a, b] : [b, a];
    smaller.parent = larger;
    larger.size += smaller.size;
    larger.symbol ??= smaller.symbol;
    return undefined;
  }

  /** Numbers the groups in the order of their first members. */
  finish(): AssetGroup[] {
    const groups = new Map<Member, { index: number; labels: Set<string> }>();
    for (const [reference, member] of this.members) {
      const root = rootOf(member);
      const group = groups.get(root) ?? { index: groups.size, labels: new Set<string>() };
      groups.set(root, group);
      group.labels.add(member.label);
      reference.group = group.index;
    }
    return Array.from(groups, ([{ symbol }, { labels }]) => ({ members: [...labels], symbol }));
  }
}

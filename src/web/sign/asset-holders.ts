import { listInWords } from '../../protocol/words/english.js';

/** `pay.money`, an asset parameter, reads as `the money in pay`. */
export function holdersInWords(holders: readonly string[]): string {
  return listInWords([...new Set(holders)].map((holder) => holder.replace(/^(.+)\.(.+)$/, 'the $2 in $1')));
}

/** Functions of one name have a group each, but an agreement can only name them together. */
export function joinedByName(groups: readonly (readonly string[])[]): string[][] {
  let joined: string[][] = [];
  for (const members of groups) {
    const shares = (other: string[]): boolean => other.some((name) => members.includes(name));
    joined = [...joined.filter((other) => !shares(other)), [...new Set([...joined.filter(shares).flat(), ...members])]];
  }
  return joined;
}

/** For `sort`. Texts go by their code units, on every machine alike, where `localeCompare` would not. */
export function compare<T extends string | bigint>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** An object's members by name, since the order in which they came is not signed. */
export function sortedEntries<T>(record: Readonly<Record<string, T>>): [string, T][] {
  return Object.entries(record).sort(([a], [b]) => compare(a, b));
}

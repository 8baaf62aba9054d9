const MAX_LISTED = 16;

/** For an error: `a, b and c`, without repeats, and cut short where a contract has very many. */
export function listNames(names: Iterable<string>, conjunction: 'and' | 'or' = 'and'): string {
  const distinct = [...new Set(names)];
  const rest = distinct.length - MAX_LISTED;
  const items = rest > 0 ? [...distinct.slice(0, MAX_LISTED), `${rest} more`] : distinct;
  const last = items.pop() ?? 'none';
  return items.length === 0 ? last : `${items.join(', ')} ${conjunction} ${last}`;
}

import type { Page } from '../shapes/views.js';
import type { StateReader } from '../protocol/state/state.js';
import type { Exchange } from './exchange.js';
import { API_LIMITS } from './limits.js';

interface Listing<Item> {
  prefix: string;
  /** `name` is the rest of a key, and serves as the cursor. */
  view: (state: StateReader, name: string) => Item;
  /** Members that an item must have. One that is undefined lets all through. */
  filter?: Partial<Item>;
}

/** A page of the state's keys under a prefix. However few match, it reads no more of them than the longest page. */
export function pageOfState<Item>(
  exchange: Exchange,
  { limit, cursor = '' }: { limit: number; cursor?: string },
  { prefix, view, filter = {} }: Listing<Item>,
): Page<Item> {
  const { state, height } = exchange.read();
  const wanted = Object.entries(filter).filter(([, value]) => value !== undefined);
  const items: Item[] = [];
  let [last, read] = [cursor, 0];
  for (const key of state.keys(prefix, prefix + cursor)) {
    if (items.length === limit || read++ === API_LIMITS.pageItems.most) return { items, next: last, height };
    last = key.slice(prefix.length);
    const item = view(state, last);
    if (wanted.every(([member, value]) => item[member as keyof Item] === value)) items.push(item);
  }
  return { items, next: null, height };
}

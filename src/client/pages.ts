import type { Page } from '../shapes/views.js';

export type PageOptions = {
  limit?: number;
  /** The `next` of the page before. */
  cursor?: string;
};

/** Follows a list's pages to its end, or to `most` items. */
export async function collect<Item>(
  ask: (page: PageOptions) => Promise<Page<Item>>,
  most = Infinity,
): Promise<{ items: Item[]; isWhole: boolean }> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await ask({ cursor });
    items.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor !== undefined && items.length <= most);
  return { items: items.slice(0, most), isWhole: items.length <= most };
}

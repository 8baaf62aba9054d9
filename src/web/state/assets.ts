import type { AssetView } from '../../client/index.js';
import { client, useLive } from './connection.js';
import type { Loaded } from './loading.js';

const MOST_PAGES = 10;
const PAGE_LENGTH = 100;

export async function readAssets(): Promise<AssetView[]> {
  const assets: AssetView[] = [];
  let cursor: string | undefined;
  for (let count = 0; count < MOST_PAGES; count++) {
    const { items, next } = await client.assets({ limit: PAGE_LENGTH, cursor });
    assets.push(...items);
    if (next === null) break;
    cursor = next;
  }
  return assets;
}

/** The assets to choose from in a form. */
export function useAssets(): Loaded<AssetView[]> {
  return useLive(readAssets, 'assets');
}

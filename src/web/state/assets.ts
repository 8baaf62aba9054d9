import type { AssetView } from '../../client/index.js';
import { collect } from '../../client/pages.js';
import { client, useLive } from './connection.js';
import type { Loaded } from './loading.js';

const MOST_ASSETS = 1_000;

export async function readAssets(): Promise<AssetView[]> {
  return (await collect((page) => client.assets(page), MOST_ASSETS)).items;
}

/** The assets to choose from in a form. */
export function useAssets(): Loaded<AssetView[]> {
  return useLive(readAssets, 'assets');
}

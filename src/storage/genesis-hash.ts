import { genesisState } from '../ledger/genesis-state.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import type { Hash } from '../protocol/encoding/hash.js';
import { EMPTY_PAGE } from '../protocol/state/tree-pages.js';
import { EMPTY_TREE, updateTree } from './tree-update.js';

/** The state hash at height 0, which no certificate covers: the chain id pins it. */
export function genesisStateHash(genesis: Genesis): Hash {
  return updateTree(() => EMPTY_PAGE, EMPTY_TREE, genesisState(genesis)).root;
}

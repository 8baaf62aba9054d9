// The API over a chain whose blocks the test makes itself, for what one validator cannot show.
import { Store } from '../../src/storage/store.js';
import { memoryDisk } from './memory-disk.js';
import { serve } from './served-node.js';

/** It only reads: the store is as it is when this is called. */
export const serveStore = (store: Store) =>
  serve({
    store,
    submit: () => {
      throw new Error('This node takes no requests.');
    },
    statusOf: (id) => store.archive.receipt(id),
    status: () => ({
      health: store.importing ? 'syncing' : 'ok',
      height: store.head.height,
      peers: 0,
      sync: null,
      warnings: [],
    }),
    timeMs: () => store.head.time,
    onBlock: () => () => undefined,
  });

/** An empty store that has begun to fetch the other's state. `finish` fetches it. */
export async function importingStore(source: Store) {
  const store = await Store.open(memoryDisk(), source.genesis);
  store.beginImport(source.head.certified, await source.archive.validatorChanges());
  const finish = async () => {
    while (store.importing) await store.importChunk(source.state.prove({ prefix: '', after: store.importing.after }));
  };
  return { store, finish };
}

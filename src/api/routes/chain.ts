import * as z from 'zod';
import { blockSummary, blockView } from '../../ledger/views/block.js';
import type { BlockSummary, BlockView } from '../../shapes/views.js';
import { genesisStateHash } from '../../storage/genesis-hash.js';
import { API_ERRORS, apiError } from '../error-codes.js';
import type { Api } from '../exchange.js';
import { beforeSnapshot } from '../ids.js';
import { METRICS_TYPE } from '../metrics.js';
import { Pacer } from '../pacer.js';
import { countCursorParameter, limitParameter } from '../parameters.js';
import { route, TextAnswer } from '../route.js';
import { genesis } from '../../shapes/proofs.js';
import { health, status } from '../../shapes/status.js';
import * as shapes from '../../shapes/views.js';

const getStatus = route({
  path: '/v1/status',
  name: 'getStatus',
  summary: 'The chain as this node sees it',
  parameters: {},
  answer: status,
  stateless: true,
  handle: ({ api }) => ({ ...api.node.status(), p2p: api.p2pAddresses() }),
});

const getGenesis = route({
  path: '/v1/genesis',
  name: 'getGenesis',
  summary: 'The genesis file, whose hash is the chain id',
  parameters: {},
  answer: genesis,
  stateless: true,
  handle: ({ api }) => api.store.genesis,
});

const getBlock = route({
  path: '/v1/blocks/:height',
  name: 'getBlock',
  summary: 'A block with its certificate, receipts and firings',
  parameters: { height: z.string().regex(/^(\d{1,14}|latest)$/, 'must be a whole number, or `latest`') },
  answer: shapes.block,
  costly: true,
  handle({ api }, given) {
    const { store } = api;
    const height = given.height === 'latest' ? store.head.height : Number(given.height);
    if (height === 0) return genesisBlock(api);
    if (height > store.head.height) {
      throw apiError('UNKNOWN_BLOCK', `There is no block ${height} yet. This node is at height ${store.head.height}.`);
    }
    const certified = store.archive.certifiedHeader(height);
    if (!certified) throw beforeSnapshot(store, `block ${height}`);
    return blockView(certified, height < store.firstHeight ? undefined : api.blocks.entries(height));
  },
});

function genesisBlock({ store: { genesis, chainId } }: Api): BlockView {
  const summary = { height: 0, time: genesis.time, state_hash: genesisStateHash(genesis), hash: chainId };
  return { ...summary, proposer: null, entry_count: 0, header: null, certificate: null, entries: [] };
}

const listBlocks = route({
  path: '/v1/blocks',
  name: 'listBlocks',
  summary: 'Blocks, newest first',
  parameters: { limit: limitParameter, cursor: countCursorParameter },
  answer: shapes.pageOf(shapes.blockSummary),
  costly: true,
  async handle({ api: { store, blocks } }, { limit, cursor }) {
    const { firstHeight, head } = store;
    const items: BlockSummary[] = [];
    const pacer = new Pacer();
    let height = Math.min(head.height, Number(cursor ?? Infinity));
    for (; height >= firstHeight && items.length < limit; height--) {
      if (pacer.isDue) await pacer.rest();
      const certified = store.archive.certifiedHeader(height);
      if (certified) items.push(blockSummary(certified.header, blocks.entryLines(height).length));
    }
    return { items, next: height >= firstHeight ? String(height) : null, height: head.height };
  },
});

const getHealth = route({
  path: '/health',
  name: 'getHealth',
  summary: 'Whether the node is ready',
  parameters: {},
  answer: health,
  also: { 503: 'It is `syncing`, which ends by itself, or `stalled`, which needs an operator.' },
  stateless: true,
  handle({ api }) {
    const { health, height, peers, sync, warnings } = api.node.status();
    const answer = { status: health, height, peers, sync, warnings };
    if (health === 'ok') return answer;
    const code = health === 'syncing' ? 'NODE_SYNCING' : 'NODE_STALLED';
    const error = { code, message: [API_ERRORS[code], ...warnings].join(' ') };
    return new TextAnswer(JSON.stringify({ ...answer, error }), 503);
  },
});

const getMetrics = route({
  path: '/metrics',
  name: 'getMetrics',
  summary: 'Metrics for Prometheus',
  parameters: {},
  answer: z.string(),
  contentType: METRICS_TYPE,
  stateless: true,
  handle: async ({ api }) => new TextAnswer(await api.metrics.text()),
});

export const CHAIN_ROUTES = [getStatus, getGenesis, listBlocks, getBlock, getHealth, getMetrics];

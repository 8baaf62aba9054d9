// Assets, contracts and instances.
import { findAsset, readInstance } from '../../ledger/records.js';
import { assetView } from '../../ledger/views/asset.js';
import { contractSummary, contractView } from '../../ledger/views/contract.js';
import { instanceSummary, instanceView, readSteps, type StepReader } from '../../ledger/views/instance.js';
import type { Identified, InstanceSummary } from '../../shapes/views.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { addressSchema, nameSchema, symbolSchema } from '../../protocol/encoding/schemas.js';
import { sortable, STATE_KEYS } from '../../protocol/state/state.js';
import type { Archive } from '../../storage/archive.js';
import { apiError } from '../error-codes.js';
import { beforeSnapshot, idsInState, isWhole, theOnly, wholeId } from '../ids.js';
import { API_LIMITS } from '../limits.js';
import { Pacer } from '../pacer.js';
import { countCursorParameter, cursorParameter, idParameter, limitParameter } from '../parameters.js';
import { route } from '../route.js';
import * as shapes from '../../shapes/views.js';
import { pageOfState } from '../state-pages.js';

const SHORT_PAGES = 'With a filter a page may be short, or empty, and still have a `next`.';

const listAssets = route({
  path: '/v1/assets',
  name: 'listAssets',
  summary: 'Assets, by symbol',
  description: SHORT_PAGES,
  parameters: { issuer: addressSchema.optional(), limit: limitParameter, cursor: cursorParameter(/^[\w.-]{1,64}$/) },
  answer: shapes.pageOf(shapes.asset),
  costly: true,
  handle: (exchange, { issuer, ...page }) =>
    pageOfState(exchange, page, {
      prefix: STATE_KEYS.asset(''),
      view: (state, key) => assetView(state, findAsset(state, key)?.symbol ?? key),
      filter: { issuer },
    }),
});

const getAsset = route({
  path: '/v1/assets/:symbol',
  name: 'getAsset',
  summary: 'An asset',
  parameters: { symbol: symbolSchema },
  answer: shapes.asset.extend(shapes.readAt),
  handle(exchange, { symbol }) {
    const { state, height } = exchange.read();
    return { ...assetView(state, symbol), height };
  },
});

const listContracts = route({
  path: '/v1/contracts',
  name: 'listContracts',
  summary: 'Contracts, by id',
  description: SHORT_PAGES,
  parameters: {
    deployer: addressSchema.optional().describe('The first to deploy it.'),
    name: nameSchema.optional().describe('As the first deployer wrote it.'),
    limit: limitParameter,
    cursor: cursorParameter(/^[0-9a-f]{64}$/),
  },
  answer: shapes.pageOf(shapes.contractSummary),
  costly: true,
  handle: (exchange, { deployer, name, ...page }) =>
    pageOfState(exchange, page, { prefix: STATE_KEYS.contract(''), view: contractSummary, filter: { deployer, name } }),
});

const getContract = route({
  path: '/v1/contracts/:id',
  name: 'getContract',
  summary: 'A contract with its source, bytecode and interface',
  parameters: { id: idParameter },
  answer: shapes.contract.extend(shapes.readAt),
  costly: true,
  handle(exchange, { id }) {
    const { state, height } = exchange.read();
    return { ...contractView(state, wholeId(state, 'contract', id)), height };
  },
});

const listInstances = route({
  path: '/v1/instances',
  name: 'listInstances',
  summary: 'Instances, newest first',
  description: SHORT_PAGES,
  parameters: {
    party: addressSchema.optional(),
    contract: idParameter.optional(),
    state: nameSchema.optional().describe('With or without its `@`.'),
    limit: limitParameter,
    cursor: cursorParameter(/^[0-9a-f]{12}-[0-9a-f]{64}$/),
  },
  answer: shapes.pageOf(shapes.instanceSummary),
  costly: true,
  async handle(exchange, { party, contract, state, ...page }) {
    const { store, quotas } = exchange.api;
    const filter = {
      party,
      contract: contract && wholeId(exchange.read().state, 'contract', contract),
      state: state?.replace(/^@/, ''),
    };
    const { height } = exchange.read();
    const { ids, next = null } = await store.listInstances(filter, page);
    const items: InstanceSummary[] = [];
    const pacer = new Pacer();
    let length = 0;
    for (const id of ids) {
      if (pacer.isDue) await pacer.rest();
      // Blocks may come meanwhile, so an item can be newer than the page's height, and have left the state asked for.
      const item = quotas.timed(exchange.client, () => instanceSummary(exchange.read().state, id));
      if (!filter.state || item.state === filter.state) items.push(item);
      length += JSON.stringify(item).length;
      if (length >= API_LIMITS.pageLength) return { items, next: `${sortable(item.agreed_height)}-${id}`, height };
    }
    return { items, next, height };
  },
});

function stepsOf(archive: Archive, instanceId: Hash): StepReader {
  return (step) => {
    const entry = archive.step(instanceId, step);
    if (!entry || entry.type === 'obligation') return entry;
    const message = archive.envelope(entry.request_id)?.message;
    return { ...entry, arguments: (message?.call ?? message?.agreement)?.arguments };
  };
}

const getInstance = route({
  path: '/v1/instances/:id',
  name: 'getInstance',
  summary: 'An instance: its state, what it holds, what may be called, what will happen and what has',
  parameters: { id: idParameter },
  answer: shapes.instance.extend(shapes.readAt),
  costly: true,
  handle(exchange, given) {
    const { node, store } = exchange.api;
    const { state, height } = exchange.read();
    const id = wholeId(state, 'instance', given.id);
    return { ...instanceView(state, id, { timeMs: node.timeMs(), step: stepsOf(store.archive, id) }), height };
  },
});

const getHistory = route({
  path: '/v1/instances/:id/history',
  name: 'getHistory',
  summary: "An instance's history, oldest first",
  description: 'The cursor is the number of the last step that was seen.',
  parameters: { id: idParameter, limit: limitParameter, cursor: countCursorParameter },
  answer: shapes.pageOf(shapes.historyEntry),
  costly: true,
  handle(exchange, given) {
    const { store } = exchange.api;
    const { state, height } = exchange.read();
    const id = wholeId(state, 'instance', given.id);
    const seen = Number(given.cursor ?? 0);
    const left = Math.max(0, readInstance(state, id).step - seen);
    const steps = Array.from({ length: Math.min(given.limit, left) }, (_, index) => seen + index + 1);
    const items = readSteps(steps, stepsOf(store.archive, id));
    if (items.length === 0 && left > 0) throw beforeSnapshot(store, `step ${seen + 1} of this instance`);
    return { items, next: items.length < left ? String(seen + items.length) : null, height };
  },
});

const lookUp = route({
  path: '/v1/ids/:id',
  name: 'lookUp',
  summary: 'What an id stands for',
  description: 'A seal, and a request that is still pending, are found only by the whole id.',
  parameters: { id: idParameter },
  answer: shapes.identified.extend(shapes.readAt),
  async handle(exchange, { id: prefix }) {
    const { node, store } = exchange.api;
    const requests = await store.archive.requestIdsStartingWith(prefix, 2);
    const { state, height } = exchange.read();
    const found: [Identified['kind'], Hash[]][] = [
      ['instance', idsInState(state, 'instance', prefix)],
      ['contract', idsInState(state, 'contract', prefix)],
      ['request', isWhole(prefix) && node.statusOf(prefix) ? [prefix] : requests],
      ['seal', isWhole(prefix) && exchange.api.seals.has(prefix) ? [prefix] : []],
    ];
    const id = theOnly(
      found.flatMap(([, ids]) => ids),
      prefix,
    );
    const [kind] = found.find(([, ids]) => ids.length > 0) ?? [];
    if (id && kind) return { kind, id, height };
    throw apiError('UNKNOWN_ID', `No instance, contract or request has an id that starts with ${prefix}.`);
  },
});

export const LEDGER_ROUTES = [
  listAssets,
  getAsset,
  listContracts,
  getContract,
  listInstances,
  getInstance,
  getHistory,
  lookUp,
];

import * as z from 'zod';
import { readCode, readInstance } from '../../ledger/records.js';
import type { ProvenRecord } from '../../ledger/views/proofs.js';
import { assembleRecord, recordStep } from '../../ledger/views/record.js';
import { invariant } from '../../protocol/errors.js';
import { proveInList } from '../../protocol/merkle-list.js';
import { exactly } from '../../protocol/state-proof.js';
import { STATE_KEYS } from '../../protocol/state.js';
import type { Archive } from '../../storage/archive.js';
import { apiError } from '../error-codes.js';
import { JSON_TYPE, type Exchange } from '../exchange.js';
import { beforeSnapshot, notInArchive, wholeId, wholeRequestId } from '../ids.js';
import { countCursorParameter, idParameter, limitParameter } from '../parameters.js';
import { route } from '../route.js';
import * as shapes from '../shapes/proofs.js';
import { pageOf } from '../shapes/views.js';

const stateKey = z.string().regex(/^[!-~]{0,256}$/, 'must be printable ASCII without spaces');

const proveState = route({
  path: '/v1/proofs/state',
  name: 'proveState',
  summary: 'The value of a key or its absence, or the first keys of a range, under a certified state hash',
  parameters: {
    key: stateKey.optional().describe('One key, such as `instance/<id>`.'),
    prefix: stateKey.optional().describe('In place of `key`: all keys that begin so.'),
    after: stateKey.optional().describe('With `prefix`: the last key of the proof before.'),
  },
  answer: shapes.rangeProof,
  costly: true,
  handle(exchange, { key, prefix, after }) {
    if ((key === undefined) === (prefix === undefined))
      throw apiError('INVALID_PARAMETER', 'Give either `key` or `prefix`.');
    const proof = exchange.read().state.prove(key === undefined ? { prefix: prefix ?? '', after } : exactly(key));
    return { certified: exchange.api.store.head.certified ?? null, proof };
  },
});

const proveReceipt = route({
  path: '/v1/proofs/receipts/:id',
  name: 'proveReceipt',
  summary: 'A receipt, proved to be in a certified block',
  parameters: { id: idParameter },
  answer: shapes.receiptProof,
  async handle({ api: { store, blocks, quotas }, client }, given) {
    const id = await wholeRequestId(store, given.id);
    const [position, receipt] = [store.archive.receiptPosition(id), store.archive.receipt(id)];
    const certified = position && store.archive.certifiedHeader(position.height);
    if (!position || !receipt || !certified) throw notInArchive(store, id);
    const proof = quotas.timed(client, () => proveInList(blocks.entryHashes(position.height), position.index));
    return { receipt, ...certified, proof };
  },
});

const listValidatorChanges = route({
  path: '/v1/proofs/validators',
  name: 'listValidatorChanges',
  summary: 'The blocks in which validators handed over to others, oldest first',
  description: 'The cursor is a height: the page starts after it.',
  parameters: { limit: limitParameter, cursor: countCursorParameter },
  answer: pageOf(shapes.validatorChange),
  async handle(exchange, { limit, cursor }) {
    const { height } = exchange.read();
    const found = await exchange.api.store.archive.validatorChanges(Number(cursor ?? 0), limit + 1);
    const items = found.slice(0, limit);
    return { items, next: found.length > limit ? String(items.at(-1)?.header.height) : null, height };
  },
});

const proveInstance = route({
  path: '/v1/proofs/instances/:id',
  name: 'proveInstance',
  summary: "An instance's whole record, which can be checked offline from the chain id",
  parameters: { id: idParameter },
  answer: shapes.record,
  costly: true,
  handle: (exchange, { id }) =>
    exchange.api.quotas.exports.during(exchange.client, async () => {
      const record = await recordWithoutHistory(exchange, id);
      return exchange.stream(JSON_TYPE, (outlet) => outlet.writeAll(recordPieces(exchange.api.store.archive, record)));
    }),
});

/** The state is read in one stretch. What follows is history, which does not change. */
async function recordWithoutHistory(exchange: Exchange, prefix: string): Promise<ProvenRecord> {
  const { store, quotas } = exchange.api;
  const { state, height } = exchange.read();
  const instanceId = wholeId(state, 'instance', prefix);
  const instance = readInstance(state, instanceId);
  if (instance.height < store.firstHeight) throw beforeSnapshot(store, 'the agreement of this instance');
  const { certified } = store.head;
  invariant(certified, 'a chain with an instance has a block');
  const code = readCode(state, instance.contract_id);
  const { pages } = state.prove(exactly(STATE_KEYS.instance(instanceId)));
  const validator_changes = (await store.archive.validatorChanges()).filter(({ header }) => header.height < height);
  const proof = { ...certified, instance, pages, genesis: store.genesis, validator_changes };
  return quotas.timed(exchange.client, () => assembleRecord({ instanceId, code, history: [], proof }));
}

function* recordPieces(archive: Archive, { proof, ...head }: ProvenRecord): Generator<string> {
  yield `${JSON.stringify({ ...head, history: undefined }).slice(0, -1)},"history":[`;
  for (let step = 1; step <= proof.instance.step; step++) {
    const entry = archive.step(head.instance_id, step);
    invariant(entry, 'an archive that has an agreement has all later steps');
    const request = entry.type === 'obligation' ? undefined : archive.envelope(entry.request_id);
    yield (step > 1 ? ',' : '') + JSON.stringify(recordStep(entry, request));
  }
  yield `],"proof":${JSON.stringify(proof)}}`;
}

export const PROOF_ROUTES = [proveState, proveReceipt, listValidatorChanges, proveInstance];

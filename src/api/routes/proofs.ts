import * as z from 'zod';
import { proveInList } from '../../protocol/encoding/merkle-list.js';
import { exactly } from '../../protocol/state/state-proof.js';
import { apiError } from '../error-codes.js';
import { JSON_TYPE } from '../exchange.js';
import { notInArchive, wholeRequestId } from '../ids.js';
import { countCursorParameter, idParameter, limitParameter } from '../parameters.js';
import { recordPieces } from '../record-stream.js';
import { route } from '../route.js';
import * as shapes from '../../shapes/proofs.js';
import { pageOf } from '../../shapes/views.js';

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
  parameters: {
    id: idParameter,
    format: z
      .enum(['1', '2'])
      .default('1')
      .describe("Format 2 adds the assets' issuers and the parties' failed calls. Release 1 reads only format 1."),
  },
  answer: shapes.record,
  costly: true,
  handle: (exchange, { id, format }) =>
    exchange.api.quotas.exports.during(exchange.client, async () => {
      const pieces = await recordPieces(exchange, id, Number(format));
      return exchange.stream(JSON_TYPE, (outlet) => outlet.writeAll(pieces));
    }),
});

export const PROOF_ROUTES = [proveState, proveReceipt, listValidatorChanges, proveInstance];

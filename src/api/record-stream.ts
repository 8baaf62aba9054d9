// An instance's record as the pieces of one JSON text, so that a long one is never whole in the node's memory.
import { readCode, readInstance } from '../ledger/records.js';
import { FAILED_CALLS_PER_PARTY } from '../ledger/views/failed-call-limit.js';
import type { EntryPosition } from '../protocol/blocks/entries.js';
import type { ProvenRecord } from '../shapes/proofs.js';
import { assembleRecord, assetSymbolsOf, failedCall, recordStep, type RecordFacts } from '../ledger/views/record.js';
import type { Address } from '../protocol/keys/address.js';
import { invariant } from '../protocol/errors.js';
import { proveInList } from '../protocol/encoding/merkle-list.js';
import { exactly } from '../protocol/state/state-proof.js';
import { STATE_KEYS } from '../protocol/state/state.js';
import type { Api, Exchange } from './exchange.js';
import { beforeSnapshot, wholeId } from './ids.js';

type Failure = EntryPosition & { caller: Address };

/** The state is read in one stretch. What follows is history, which does not change. */
export async function recordPieces(exchange: Exchange, prefix: string, format: number): Promise<Iterable<string>> {
  const { api } = exchange;
  const { store, quotas } = api;
  const { state, height } = exchange.read();
  const instanceId = wholeId(state, 'instance', prefix);
  const instance = readInstance(state, instanceId);
  if (instance.height < store.firstHeight) throw beforeSnapshot(store, 'the agreement of this instance');
  const { certified } = store.head;
  invariant(certified, 'a chain with an instance has a block');
  const code = readCode(state, instance.contract_id);
  const { pages } = state.prove(exactly(STATE_KEYS.instance(instanceId)));
  const assets = assetSymbolsOf(instance).map((symbol) => ({
    symbol,
    proof: state.prove(exactly(STATE_KEYS.asset(symbol))),
  }));
  const validator_changes = (await store.archive.validatorChanges()).filter(({ header }) => header.height < height);
  const proof = { ...certified, instance, pages, genesis: store.genesis, validator_changes };
  const later = format === 1 ? undefined : { assets, failedCalls: [], cutShort: [] };
  const facts: RecordFacts = { instanceId, code, history: [], proof, later };
  const record = quotas.timed(exchange.client, () => assembleRecord(facts));
  return pieces(api, record, later && (await failuresIn(api, record)));
}

/** In the order in which they happened, with one more than the limit for a party that has more. */
async function failuresIn({ store }: Api, { instance_id: instanceId, summary }: ProvenRecord): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const caller of new Set(Object.values(summary.parties))) {
    const found = await store.archive.failedCalls({ instanceId, caller, limit: FAILED_CALLS_PER_PARTY.count + 1 });
    for (const position of found) if (position.height <= summary.height) failures.push({ ...position, caller });
  }
  return failures.sort((a, b) => a.height - b.height || a.index - b.index);
}

/** The summary comes late, since it counts the failed calls that were written. */
function* pieces(api: Api, record: ProvenRecord, failures: Failure[] | undefined): Generator<string> {
  const { archive } = api.store;
  const { summary, proof, history: _history, failed_calls: _failedCalls, ...head } = record;
  yield `${JSON.stringify(head).slice(0, -1)},"history":[`;
  for (let step = 1; step <= proof.instance.step; step++) {
    const entry = archive.step(head.instance_id, step);
    invariant(entry, 'an archive that has an agreement has all later steps');
    const request = entry.type === 'obligation' ? undefined : archive.envelope(entry.request_id);
    yield (step > 1 ? ',' : '') + JSON.stringify(recordStep(entry, request));
  }
  if (failures) yield '],"failed_calls":[';
  const failed_calls = failures && (yield* failurePieces(api, record, failures));
  yield `],"summary":${JSON.stringify({ ...summary, failed_calls })},"proof":${JSON.stringify(proof)}}`;
}

function* failurePieces(
  { store: { archive }, blocks }: Api,
  record: ProvenRecord,
  failures: Failure[],
): Generator<string, ProvenRecord['summary']['failed_calls']> {
  const written = new Map<Address, { count: number; length: number }>();
  const cutShort = new Set<Address>();
  let count = 0;
  for (const { caller, height, index } of failures) {
    const own = written.get(caller) ?? { count: 0, length: 0 };
    if (own.count >= FAILED_CALLS_PER_PARTY.count || own.length >= FAILED_CALLS_PER_PARTY.length) {
      cutShort.add(caller);
      continue;
    }
    const [entry, certified] = [archive.entry({ height, index }), archive.certifiedHeader(height)];
    const request = entry?.type === 'call' && archive.envelope(entry.request_id);
    invariant(request && certified, 'an archive has the blocks of the failed calls that it lists');
    const place = proveInList(blocks.entryHashes(height), index);
    const text = JSON.stringify(failedCall({ entry, request, proof: { ...certified, place } }, record.proof));
    written.set(caller, { count: own.count + 1, length: own.length + text.length });
    yield (count++ > 0 ? ',' : '') + text;
  }
  return { count, cut_short: [...cutShort].sort() };
}

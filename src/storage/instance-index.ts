// Lists of instances by party, contract and state, newest first. They follow from the state alone, so a node that
// begins from a snapshot has them too.
import type { Address } from '../protocol/keys/address.js';
import type { Hash } from '../protocol/encoding/hash.js';
import {
  sortable,
  STATE_KEYS,
  type InstanceRecord,
  type StateWrites,
  type StateReader,
} from '../protocol/state/state.js';
import type { WriteBehind } from './write-behind.js';

export interface InstanceFilter {
  party?: Address;
  contract?: Hash;
  state?: string;
}

export interface InstancePage {
  ids: Hash[];
  /** Pass it back for the next page. With several filters a page may be short, or empty, and still have a next. */
  next: string | undefined;
}

const INSTANCE = STATE_KEYS.instance('');
const ALL = 'list/all/';
const byParty = (address: Address): string => `list/party/${address}/`;
const byContract = (id: Hash): string => `list/contract/${id}/`;
const byState = (state: string): string => `list/state/${encodeURIComponent(state)}/`;

/** Bounds the cost of a page where one filter's index has to be sifted by the others. */
const SIFTED_PER_PAGE = 2_000;

export class InstanceIndex {
  /** The records that have changed since the lists were brought up to date: as they were listed, and as they are. */
  private readonly changed = new Map<string, { before: string | undefined; after: string | undefined }>();

  constructor(private readonly disk: WriteBehind) {}

  /** `state` is the one before the writes. */
  note(state: Pick<StateReader, 'get'>, writes: StateWrites): void {
    writes.forEach((after, key) => {
      if (!key.startsWith(INSTANCE)) return;
      const change = this.changed.get(key);
      if (change) change.after = after ?? undefined;
      else this.changed.set(key, { before: state.get(key), after: after ?? undefined });
    });
  }

  /** Before a checkpoint or a reader. An instance that has gone through several states meanwhile moves only once. */
  update(): void {
    const { disk } = this;
    for (const [key, { before, after }] of this.changed) {
      if (before === undefined || after === undefined) {
        for (const listKey of listKeys(key, before)) disk.set(listKey, null);
        for (const listKey of listKeys(key, after)) disk.set(listKey, '');
      } else if (stateIn(before) !== stateIn(after)) {
        // Nothing else that is listed ever changes.
        const place = placeOf(key, JSON.parse(after) as InstanceRecord);
        disk.set(byState(stateIn(before)) + place, null).set(byState(stateIn(after)) + place, '');
      }
    }
    this.changed.clear();
  }

  list(filter: InstanceFilter, page: { limit: number; cursor?: string }): Promise<InstancePage> {
    this.update();
    return listInstances(this.disk, filter, page);
  }
}

/** In canonical JSON only `step` follows `state`, so the rest of the record need not be parsed. */
function stateIn(text: string): string {
  return JSON.parse(text.slice(text.lastIndexOf(',"state":') + ',"state":'.length, text.lastIndexOf(','))) as string;
}

const placeOf = (key: string, { height }: InstanceRecord): string =>
  `${sortable(height)}-${key.slice(INSTANCE.length)}`;

function listKeys(key: string, text: string | undefined): string[] {
  if (text === undefined) return [];
  const record = JSON.parse(text) as InstanceRecord;
  const lists = [
    ALL,
    byState(record.state),
    byContract(record.contract_id),
    ...Object.values(record.parties).map(byParty),
  ];
  const place = placeOf(key, record);
  return lists.map((list) => list + place);
}

async function listInstances(
  disk: WriteBehind,
  { party, contract, state }: InstanceFilter,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<InstancePage> {
  const lists = [party && byParty(party), contract && byContract(contract), state && byState(state)];
  const [prefix = ALL, ...others] = lists.filter((list): list is string => Boolean(list));
  const budget = others.length === 0 ? limit + 1 : Math.max(limit + 1, SIFTED_PER_PAGE);
  const found = await disk.range({
    prefix,
    beyond: cursor ? prefix + cursor : undefined,
    reverse: true,
    limit: budget,
  });
  const places = found.map(([key]) => key.slice(prefix.length));
  const matching = places.filter((place) => others.every((list) => disk.get(list + place) !== undefined));
  const page = matching.slice(0, limit);
  const next = matching.length > limit ? page.at(-1) : places.length === budget ? places.at(-1) : undefined;
  return { ids: page.map((place) => place.slice(-64)), next };
}

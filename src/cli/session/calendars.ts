import type { Entry } from '../../protocol/blocks/entries.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Calendar } from '../../protocol/values/zone.js';
import { doWithout, type Session } from './session.js';

/** Each costs the node a view of an instance. Past these, times are given in UTC, as they say. */
const MOST_LOOK_UPS = 50;

/** Finds the calendar in which to give an entry's times, for a person. */
export function calendarFinder({ client, context }: Session): (entry: Entry) => Promise<Calendar | undefined> {
  const found = new Map<Hash, Calendar | undefined>();
  return async ({ instance_id: id }) => {
    if (id === undefined || context.output.isJson) return undefined;
    if (!found.has(id) && found.size < MOST_LOOK_UPS)
      found.set(id, (await client.instance(id).catch(doWithout))?.calendar);
    return found.get(id);
  };
}

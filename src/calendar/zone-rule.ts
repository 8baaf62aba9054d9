// Turns the name of a time zone into its rule, by asking this computer's table of zones for offsets.
import { invariant, quote } from '../protocol/errors.js';
import { LIMITS } from '../protocol/limits.js';
import { dateOfDay, firstDayOfYear, weekdayOf } from '../protocol/values/dates.js';
import { DAY_MS, SECOND_MS } from '../protocol/values/duration.js';
import { formatOffset } from '../protocol/values/time.js';
import { tidyTyped } from '../protocol/values/typed-text.js';
import { yearlyChangeMs, type YearlyChange, type Zone } from '../protocol/values/zone.js';
import { nearestName } from '../protocol/words/nearest-name.js';
import { calendarError } from './error-codes.js';

type Change = [seconds: number, offset: number];

const DAY_S = DAY_MS / SECOND_MS;
/** No zone has kept an offset for less than a week. */
const PROBE_S = 4 * DAY_S;
/** Tables list changes one by one up to 2087. In the eleven years after, every date falls on each weekday. */
const [FIRST_REGULAR_YEAR, LAST_YEAR] = [2089, 2099];
const OFFSET = /^(?:UTC|GMT)? ?(?:([+-])(\d\d?)(?::?([0-5]\d)(?::(\d\d))?)?)?$/i;
const ADVICE = 'Name it by a city, as in Europe/Rome or America/New_York, or give an offset, as in +01:00.';

export const UTC: Zone = { zone: 'UTC', offset_s: 0 };

/** By the name that the table itself gives, so there are a few hundred at most. */
const rules = new Map<string, Omit<Zone, 'zone'>>();

function readOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match || text === '') return undefined;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return size >= DAY_S ? undefined : sign === '-' ? 0 - size : size;
}

function tableOf(name: string): Intl.DateTimeFormat {
  // The table would take BST for Dhaka, and EST for a zone without summer time.
  if (/^[a-z]{1,4}$/i.test(name)) {
    throw calendarError(
      'UNKNOWN_ZONE',
      `${quote(name)} does not name one time zone for certain. ${ADVICE}${hint(name)}`,
    );
  }
  try {
    return new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset', year: 'numeric' });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw calendarError('UNKNOWN_ZONE', `No time zone is named ${quote(name)}. ${ADVICE}${hint(name)}`);
  }
}

function hint(name: string): string {
  const cityOf = (zone: string): string => zone.slice(zone.lastIndexOf('/') + 1).replaceAll(' ', '_');
  const known = Intl.supportedValuesOf('timeZone');
  const city = nearestName(cityOf(name), known.map(cityOf));
  return city === undefined ? '' : ` Did you mean ${known.find((zone) => cityOf(zone) === city)}?`;
}

function changesOf(offsetAt: (seconds: number) => number): Change[] {
  const changes: Change[] = [];
  const end = firstDayOfYear(LAST_YEAR + 1) * DAY_S;
  for (let [seconds, offset] = [0, offsetAt(0)]; seconds < end;) {
    let after = seconds + PROBE_S;
    if (offsetAt(after) !== offset) {
      while (after - seconds > 1) {
        const middle = Math.floor((seconds + after) / 2);
        if (offsetAt(middle) === offset) seconds = middle;
        else after = middle;
      }
      offset = offsetAt(after);
      changes.push([after, offset]);
    }
    seconds = after;
  }
  return changes;
}

const dateOf = ([seconds]: Change): ReturnType<typeof dateOfDay> => dateOfDay(Math.floor(seconds / DAY_S));

/** The earliest date that one change of the year takes is where its week begins. */
function yearlyChangeOf(samples: Change[]): YearlyChange[] {
  const place = (change: Change): number => dateOf(change).month * 32 + dateOf(change).day;
  const [earliest] = samples.toSorted((a, b) => place(a) - place(b));
  if (!earliest) return [];
  const [seconds, offset_s] = earliest;
  const { month, day } = dateOf(earliest);
  return [{ month, day, weekday: weekdayOf(Math.floor(seconds / DAY_S)), at_s: seconds % DAY_S, offset_s }];
}

/** Replaces as many of the last changes as a yearly rule gives, but for the first of them, from which it runs. */
function shortened(name: string, changes: Change[]): Pick<Zone, 'changes' | 'yearly'> {
  const regular = changes.filter((change) => dateOf(change).year >= FIRST_REGULAR_YEAR);
  const yearly = [0, 1].flatMap((half) => yearlyChangeOf(regular.filter((_, index) => index % 2 === half)));
  const followsRule = ([seconds, offset]: Change, index: number): boolean => {
    const fromEnd = changes.length - 1 - index;
    const expected = yearly[1 - (fromEnd % 2)];
    const year = LAST_YEAR - Math.floor(fromEnd / 2);
    return expected?.offset_s === offset && yearlyChangeMs(expected, year) === seconds * SECOND_MS;
  };
  const irregular = changes.findLastIndex((change, index) => !followsRule(change, index)) + 1;
  const kept = changes.slice(0, irregular + 1);
  if (irregular > changes.length - regular.length || kept.length > LIMITS.zoneChanges) {
    throw calendarError('UNKNOWN_ZONE', `The clocks of ${name} follow no rule that can be signed. Give an offset.`);
  }
  return { ...(kept.length > 0 && { changes: kept }), ...(yearly.length > 0 && { yearly }) };
}

/** Of `Europe/Rome`, `UTC` or `+01:00`. It is the table's from 1970 on; earlier dates get the offset of 1970. */
export function zoneRule(text: string): Zone {
  const name = tidyTyped(text);
  const fixed = readOffset(name);
  if (fixed !== undefined) return fixed === 0 ? UTC : { zone: formatOffset(fixed * SECOND_MS), offset_s: fixed };
  const table = tableOf(name);
  const known = table.resolvedOptions().timeZone;
  if (known === 'UTC') return UTC;
  const offsetAt = (seconds: number): number => {
    const shown = table.format(seconds * SECOND_MS);
    const offset = readOffset(tidyTyped(shown.slice(shown.indexOf('GMT'))));
    invariant(offset !== undefined, `${shown} ends in an offset`);
    return offset;
  };
  const rule = rules.get(known) ?? { offset_s: offsetAt(0), ...shortened(name, changesOf(offsetAt)) };
  rules.set(known, rule);
  // The table answers Asia/Kolkata with Asia/Calcutta, and the parties should see the name that they gave.
  return { zone: known.toLowerCase() === name.toLowerCase() ? known : name, ...rule };
}

// This folder makes an agreement's calendar from what the parties name, and checks one that they are asked to sign.
// Promises: it alone reads this computer's table of time zones. The machine and the ledger cannot import it.
// Relies on: the runtime's `Intl` for that table. Tables differ, so what is signed is the rule and not the name.
import { canonicalJson } from '../protocol/encoding/json.js';
import { refusalOf, StipulaError } from '../protocol/errors.js';
import { DAY_MS, SECOND_MS } from '../protocol/values/duration.js';
import { formatDay, parseInstant } from '../protocol/values/time.js';
import { tidyTyped } from '../protocol/values/typed-text.js';
import { own, type Argument } from '../protocol/values/value.js';
import { offsetMsAt, type Calendar, type Zone } from '../protocol/values/zone.js';
import type { Parameter } from '../svm/program.js';
import { sortedHolidays } from './holidays.js';
import { UTC, zoneRule } from './zone-rule.js';

const WRITTEN_OFFSET = /:\d\d(?:\.\d+)? ?([+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)$/;
const DAYS_COMPARED = 30 * 366;

/** The offset with which every agreed date is written, or else UTC. A date without one was always read in UTC. */
export function sharedOffset(parameters: readonly Parameter[], terms: Readonly<Record<string, Argument>> = {}): Zone {
  const zones = parameters.flatMap(({ name, type }) => {
    const given = own(terms, name);
    if (typeof given !== 'string' || (type !== 'instant' && type !== 'time')) return [];
    return refusalOf(() => parseInstant(given)) ? [] : [zoneRule(WRITTEN_OFFSET.exec(tidyTyped(given))?.[1] ?? 'UTC')];
  });
  const [first = UTC] = zones;
  return zones.every(({ zone }) => zone === first.zone) ? first : UTC;
}

/** None for UTC without holidays, which is what an agreement without one has, on a chain of any version. */
export function calendarOf(zone: Zone, dates: readonly string[] = []): Calendar | undefined {
  if (dates.length > 0) return { ...zone, holidays: sortedHolidays(dates) };
  return zone.zone === UTC.zone ? undefined : zone;
}

/** Why a signer should not take the rule for that of the zone which it names, if there is a reason. */
export function doubtAbout(signed: Calendar, fromMs: number): string | undefined {
  const lead = `The agreement's rule for the time zone ${signed.zone}`;
  const advice = 'The rule is what counts, and it sets when deadlines fall.';
  let known: Zone;
  try {
    known = zoneRule(signed.zone);
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    return `${lead} cannot be checked: this computer knows no such zone. ${advice}`;
  }
  if (canonicalJson({ ...known, zone: signed.zone, holidays: signed.holidays }) === canonicalJson(signed))
    return undefined;
  const days = Array.from({ length: DAYS_COMPARED }, (_day, index) => fromMs + index * DAY_MS);
  const changes = (signed.changes ?? []).map(([seconds]) => seconds * SECOND_MS).filter((ms) => ms >= fromMs);
  const differing = [...days, ...changes].filter((ms) => offsetMsAt(ms, signed) !== offsetMsAt(ms, known));
  const example =
    differing.length > 0 ? `: they differ on ${formatDay(Math.floor(Math.min(...differing) / DAY_MS))}` : '';
  return `${lead} is not the one that this computer has${example}. One of the two is out of date, or the rule was altered. ${advice}`;
}

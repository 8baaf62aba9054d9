// A time zone as the rule that the parties signed. Nodes have different tables of zones, so they consult none.
import { dateOfDay, dayNumber, weekdayOf } from './dates.js';
import { DAY_MS, SECOND_MS } from './duration.js';

/** Each year, on the first such weekday on or after the date, `at_s` seconds past midnight. All are in UTC. */
export type YearlyChange = { month: number; day: number; weekday: number; at_s: number; offset_s: number };

/** Offsets are in seconds ahead of UTC. */
export type Zone = {
  /** For people. Only the other members decide anything. */
  zone: string;
  /** Before the first change. */
  offset_s: number;
  /** Seconds since 1970, ascending, each with the offset from then on. */
  changes?: [number, number][];
  /** What follows the last of `changes`. */
  yearly?: YearlyChange[];
};

/** An agreement's calendar. An agreement without one counts in UTC and has no holidays. */
export type Calendar = Zone & {
  /** As `2027-12-25`, ascending. */
  holidays?: string[];
};

/** Whether its days can be other than 24 hours long. */
export function movesClocks(zone: Zone | undefined): boolean {
  return zone?.changes !== undefined || zone?.yearly !== undefined;
}

/** How many items at the start of the list pass a test that all later ones fail. */
export function countLeading<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function yearlyChangeMs({ month, day, weekday, at_s }: YearlyChange, year: number): number {
  const earliest = dayNumber({ year, month, day });
  return (earliest + ((weekday - weekdayOf(earliest) + 7) % 7)) * DAY_MS + at_s * SECOND_MS;
}

export function offsetMsAt(ms: number, zone: Zone | undefined): number {
  if (!zone) return 0;
  const { changes = [], yearly } = zone;
  const passed = countLeading(changes, ([seconds]) => seconds * SECOND_MS <= ms);
  const last = changes[passed - 1];
  let [sinceMs, offset] = last ? [last[0] * SECOND_MS, last[1]] : [-Infinity, zone.offset_s];
  if (yearly && passed === changes.length) {
    const { year } = dateOfDay(Math.floor(ms / DAY_MS));
    for (const change of yearly) {
      const thisYear = yearlyChangeMs(change, year);
      const atMs = thisYear <= ms ? thisYear : yearlyChangeMs(change, year - 1);
      if (atMs > sinceMs && atMs <= ms) [sinceMs, offset] = [atMs, change.offset_s];
    }
  }
  return offset * SECOND_MS;
}

/** What the zone's clocks show, as the instant at which clocks in UTC show that. */
function toWallClock(ms: number, zone: Zone | undefined): number {
  return ms + offsetMsAt(ms, zone);
}

/** As in Temporal: a time that comes twice is the first, and one that is skipped moves on by the length of the gap. */
export function fromWallClock(wallMs: number, zone: Zone | undefined): number {
  const [before, after] = [offsetMsAt(wallMs - DAY_MS, zone), offsetMsAt(wallMs + DAY_MS, zone)];
  if (before === after || offsetMsAt(wallMs - before, zone) === before) return wallMs - before;
  return wallMs - (offsetMsAt(wallMs - after, zone) === after ? after : before);
}

/** The day on which the instant falls there, counted from 1970. */
export function dayAt(ms: number, zone: Zone | undefined): number {
  return Math.floor(toWallClock(ms, zone) / DAY_MS);
}

/** The same time of day, on another day. */
export function movedToDay(ms: number, day: number, zone: Zone | undefined): number {
  const wallMs = toWallClock(ms, zone);
  const days = day - Math.floor(wallMs / DAY_MS);
  return days === 0 ? ms : fromWallClock(wallMs + days * DAY_MS, zone);
}

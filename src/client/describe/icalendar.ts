// An instance's deadlines as an iCalendar file, by RFC 5545.
import { utf8ToBytes } from '@noble/hashes/utils.js';
import { formatInstant } from '../../protocol/values/time.js';
import { printable } from '../../protocol/words/text.js';
import type { DeadlineView, InstanceView } from '../../shapes/views.js';
import { deadlineTitle, describeDeadline, type Names } from './plain-words.js';
import { dueOf, pendingDeadlines, pendingSeries } from './schedule.js';
import { shortId } from './wording.js';

/** As many as one series can have. */
const MOST_EVENTS = 10_000;
const LONGEST_LINE_BYTES = 75;

/** A file needs one component, also where no deadline is pending. */
const UTC_ZONE = [
  'BEGIN:VTIMEZONE',
  'TZID:UTC',
  'BEGIN:STANDARD',
  'DTSTART:19700101T000000',
  'TZOFFSETFROM:+0000',
  'TZOFFSETTO:+0000',
  'END:STANDARD',
  'END:VTIMEZONE',
];

type Event = Pick<DeadlineView, 'obligation' | 'due' | 'label' | 'occurrence' | 'count' | 'line'> & { words: string };

const escaped = (text: string): string => printable(text).replace(/[\\;,]/g, '\\$&');

/** In UTC, so that no calendar program's table of zones can move it, and cut to the second, so that it is never late. */
const stamp = (ms: number): string => formatInstant(ms).replace(/[-:]|\.\d+/g, '');

/** By bytes, and never within a character. */
function folded(line: string): string {
  let [text, bytes] = ['', 0];
  for (const character of line) {
    const size = character < '\u0080' ? 1 : utf8ToBytes(character).length;
    if (bytes + size > LONGEST_LINE_BYTES) [text, bytes] = [`${text}\r\n `, 1];
    text += character;
    bytes += size;
  }
  return `${text}\r\n`;
}

/** Earliest first. Past what the view foretells, a series gives its dates alone. */
function eventsOf(view: InstanceView, names: Names): Event[] {
  const keyOf = ({ obligation, due, occurrence }: Omit<Event, 'words'>): string => `${obligation} ${due} ${occurrence}`;
  const listed = pendingDeadlines(view).map((deadline) => ({ ...deadline, words: describeDeadline(deadline, names) }));
  const known = new Set(listed.map(keyOf));
  const series = pendingSeries(view);
  let events: Event[] = listed;
  for (const each of series) {
    const words = `It applies if the contract is in @${each.from} then. What it would do is not worked out yet.`;
    const endMs = events[MOST_EVENTS - 1]?.due ?? Infinity;
    for (let { occurrence } = each; occurrence <= each.count; occurrence++) {
      const event = { ...each, occurrence, due: dueOf(each, occurrence, view.calendar), words };
      if (event.due > endMs) break;
      if (!known.has(keyOf(event))) events.push(event);
    }
    events = events.sort((a, b) => a.due - b.due).slice(0, MOST_EVENTS);
  }
  return events;
}

/**
 * The first 10,000 deadlines that can still run, each with what happens if nobody acts. An event keeps its id from one
 * file to the next, so a calendar program that reads a later file updates it.
 *
 * @example
 * await writeFile('lease.ics', toICalendar(await client.instance(id)));
 */
export function toICalendar(view: InstanceView, { nameOf }: Pick<Names, 'nameOf'> = {}): string {
  const { instance_id, parties, calendar } = view;
  const contract = `${view.contract_name ?? 'Contract'} ${shortId(instance_id)}`;
  const seen = new Map<string, number>();
  const events = eventsOf(view, { parties, calendar, nameOf }).flatMap((event) => {
    // A name outlasts a change of date.
    const name =
      event.label === undefined ? `${event.obligation}-${event.due}` : `${event.label}-${event.occurrence ?? 1}`;
    const twins = seen.get(name) ?? 0;
    seen.set(name, twins + 1);
    return [
      'BEGIN:VEVENT',
      `UID:${escaped(`${name}-${twins}@${instance_id}`)}`,
      `DTSTAMP:${stamp(view.time)}`,
      `SEQUENCE:${view.step}`,
      `DTSTART:${stamp(event.due)}`,
      `SUMMARY:${escaped(`${contract}: ${deadlineTitle(event)}`)}`,
      `DESCRIPTION:${escaped(event.words)}`,
      'END:VEVENT',
    ];
  });
  const heading = ['BEGIN:VCALENDAR', 'VERSION:2.0', 'PRODID:-//stipula-network//deadlines//EN'];
  return [...heading, ...(events.length > 0 ? events : UTC_ZONE), 'END:VCALENDAR'].map(folded).join('');
}

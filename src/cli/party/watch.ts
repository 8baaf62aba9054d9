import type { Names } from '../../client/describe/plain-words.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Entry } from '../../protocol/blocks/entries.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import type { Context } from '../frame/context.js';
import { indented, styled, type Line } from '../../system/output.js';
import { calendarFinder } from '../session/calendars.js';
import { withSession, type Session } from '../session/session.js';
import { entryLines } from '../views/entry.js';
import { shortId, timeInWords } from '../../client/describe/wording.js';

interface WatchInput {
  subject?: string;
  after?: string;
  from?: number;
  count?: number;
}

interface Subject {
  filter: { address?: Address; instance?: Hash };
  words: string;
  names?: Names;
}

export function watch(context: Context, input: WatchInput): Promise<void> {
  const { after, from, count = Infinity } = input;
  const { output } = context;
  return withSession(context, async (session) => {
    const subject = await subjectOf(session, input.subject);
    const events = await session.client.subscribe({
      ...subject.filter,
      after,
      fromHeight: from,
      signal: output.closed,
      onConnection: (isConnected) =>
        output.note(
          isConnected ? 'Connected again. Going on from where it broke off.' : 'Lost the node. Trying to reconnect...',
        ),
    });
    output.note(`Watching ${subject.words}. Stop with Ctrl-C; --after EVENT goes on from where you stopped.`);
    const calendarOf = calendarFinder(session);
    let seen = 0;
    for await (const { id, entry } of events) {
      if (!entry) continue;
      const names = subject.names ?? { calendar: await calendarOf(entry) };
      output.reportNext({ json: { id, ...entry }, text: eventLines(session, names, id, entry) });
      if (++seen >= count) break;
    }
  });
}

async function subjectOf({ accounts, client }: Session, text: string | undefined): Promise<Subject> {
  if (text === undefined) return { filter: {}, words: 'the whole chain' };
  if (accounts.find(text) !== undefined || !/^[0-9a-f]+$/i.test(text)) {
    const address = accounts.addressOf(text);
    return { filter: { address }, words: `all that concerns ${accounts.label(address)}` };
  }
  const { instance_id, parties, calendar } = await client.instance(text);
  return { filter: { instance: instance_id }, words: `instance ${shortId(instance_id)}`, names: { parties, calendar } };
}

function eventLines({ accounts }: Session, names: Names, id: string, entry: Entry): Line[] {
  const instance = entry.instance_id ? `, instance ${shortId(entry.instance_id)}` : '';
  return [
    styled('faint', `Event ${id}, ${timeInWords(entry.time, names.calendar)}${instance}`),
    ...indented(entryLines(entry, { ...names, nameOf: accounts.nameOf })),
  ];
}

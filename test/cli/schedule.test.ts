import ICAL from 'ical.js';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { toICalendar } from '../../src/client/index.js';
import * as shapes from '../../src/shapes/views.js';
import { newFile, newFolder, User } from '../support/command.js';
import { alice, onNode } from '../support/served-node.js';

const NOTICE = `Pay; or else, ${'€😀'.repeat(30)} \\ END:VEVENT`;
const LEASE = `stipula Lease {
  fields rent, start, months, owed = 0
  agreement (Landlord, Tenant) { Landlord, Tenant: rent, start, months } => @Living
  due: start every 1M times months >> @Living { owed + rent -> owed } => @Living
  start + 5D every 1M times months >> @Living (owed > rent) { "${NOTICE}" -> Tenant } => @Living
  @Living Tenant: pay()[money] (money == owed) { money -o Landlord  0 -> owed  cancel eviction } => @Living
  @Living Landlord: warn()[] { eviction: now + 40D >> @Living { cancel due } => @Evicted } => @Living
}`;

async function lease({ client, url }, months, source = LEASE) {
  const { contract_id } = await client.deploy({ source, signer: alice });
  const user = new User({ STIPULA_NODE: url });
  const year = new Date((await client.status()).time).getUTCFullYear() + 2;
  const parties = ['--party', 'Landlord=alice', '--party', 'Tenant=bob', '--asset', 'EUR', '--zone', 'Europe/Rome'];
  const agree = ['agree', contract_id, ...parties, 'rent=100', `months=${months}`];
  const { instance_id: id } = await user.json(...agree, `start=${year}-01-31`);
  const warpTo = async (date) =>
    user.text('warp', `${Date.parse(`${year}-${date}Z`) - (await client.status()).time}ms`);
  return { user, id, year, agree, warpTo };
}

const eventsIn = (text: string) =>
  new ICAL.Component(ICAL.parse(text)).getAllSubcomponents('vevent').map((event) => new ICAL.Event(event));

test(
  'show lists each occurrence with what it would do, on the clocks of the zone',
  onNode(async (world) => {
    const { user, id, year } = await lease(world, 24);
    const text = await user.text('show', id);
    assert.match(text, new RegExp(`${year}-03-31 00:00:00 UTC\\+02:00 +due 3 of 24 +owed is set to 300\n`));
    assert.match(text, /deadline 1 of 24, line 5 +it is passed over, as owed > rent is false then/);
    assert.match(text, new RegExp(`12 more deadlines, up to ${year + 2}-01-05 00:00:00 UTC\\+01:00.*--schedule`));
    assert.match(await user.text('show', id, '--schedule'), /due 24 of 24 +owed is set to 2400/);
    const { height: _, ...view } = await user.json('show', id);
    assert.equal(shapes.instance.parse(view), view);
  }),
);

test(
  'a long series is foretold only so far, and the iCalendar file has all its dates',
  onNode(async (world) => {
    const { user, id, year } = await lease(world, 600);
    const view = await world.client.instance(id);
    assert.is(view.deadlines.length, 404);
    assert.is(view.deadlines.at(-1).if_nobody_acts.error.code, 'DEADLINES_FIRST');
    const text = await user.text('show', id, '--calendar');
    assert.is(text.replace(/^DTSTAMP.*/gm, ''), toICalendar(view).replace(/^DTSTAMP.*/gm, ''));
    assert.equal(
      text.split('\r\n').filter((line) => Buffer.byteLength(line) > 75 || /[\r\n]/.test(line) || !line.isWellFormed()),
      [],
    );
    const events = eventsIn(text);
    assert.equal([events.length, new Set(events.map(({ uid }) => uid)).size], [1200, 1200]);
    assert.is(events[4].startDate.toString(), `${year}-03-30T22:00:00Z`);
    assert.match(events[4].description, 'owed is set to 300');
    assert.match(events[3].description, `Tenant is told ${JSON.stringify(NOTICE)}`);
    assert.equal(
      [events[1198].summary, events[1198].startDate.toString()],
      [`Lease ${id.slice(0, 12)}: due 600 of 600`, `${year + 49}-12-30T23:00:00Z`],
    );
  }),
);

test(
  'the calendar is written over no other file, and is a valid one when nothing is pending',
  onNode(async (world) => {
    const { user, id } = await lease(world, 0);
    await user.fails(1, 'FILE_EXISTS', 'show', id, '--calendar', '--out', newFile('mine.ics', 'BEGIN:VCALENDAR\r\n'));
    const file = join(newFolder(), 'lease.ics');
    for (let time = 0; time < 2; time++) await user.text('show', id, '--calendar', '--out', file);
    assert.equal(eventsIn(readFileSync(file, 'utf8')), []);
  }),
);

test(
  'receipts, watch and the record say that a deadline was passed over, replaced or cancelled',
  onNode(async (world) => {
    const { user, id, year, warpTo } = await lease(world, 12);
    const passedOver = `The deadline of ${year}-02-05 00:00:00 UTC+01:00 (1 of 12) was passed over, as its condition was false.`;
    assert.match(await warpTo('02-10T12:00'), passedOver);
    await user.text('call', id, 'warn', '--as', 'alice');
    assert.match(await user.text('call', id, 'warn', '--as', 'alice'), /eviction, which was due at .* is replaced\./);
    const { deadlines } = await world.client.instance(id);
    assert.equal(
      deadlines.filter(({ label }) => label).map((each) => [each.label, each.occurrence, each.if_nobody_acts.reason]),
      [
        ['due', 2, undefined],
        ['eviction', undefined, undefined],
        ['due', 3, 'cancelled'],
      ],
    );
    const cancelled = /The deadline eviction, which was due at .* UTC\+01:00, is cancelled\./;
    assert.match(await user.text('call', id, 'pay', 'money=100', '--as', 'bob'), cancelled);
    const file = join(newFolder(), 'record.json');
    await user.json('export', id, '--out', file);
    const record = await user.text('verify', file, '--chain-id', world.chainId);
    assert.match(record, /due: .* and then every month, 11 times in all/);
    for (const text of [record, await user.text('watch', 'bob', '--from', '1', '--count', '6')])
      for (const words of [passedOver, cancelled]) assert.match(text, words);
  }),
);

test(
  'sign gives the deadlines that the agreement sets, and warns of one that has passed',
  onNode(async (world) => {
    const source = LEASE.replace('start + 5D', 'now + 5D');
    const { user, agree } = await lease(world, 12, source);
    const file = join(newFolder(), 'draft.json');
    await user.json(...agree, 'start=2020-07-01', '--as', 'alice', '--out', file);
    const text = await user.text('sign', file, '--dry-run');
    assert.match(text, 'due: at 2020-07-01 00:00:00 UTC+02:00 and then every month, 12 times in all, if the contract');
    assert.match(text, /At now \+ 5D every 1M times months, which depends on when .* @Living and owed > rent\./);
    assert.match(text, 'has passed already');
  }),
);

test(
  'parties are told where a contract of standard Stipula counts hours as days',
  onNode(async ({ client, url }) => {
    const noteFor = async (time, zone) => {
      const source = `stipula Wait { agreement (A) {} => @S  @S A: go()[] { ${time} >> @T {} => @U } => @T }`;
      const { contract_id } = await client.deploy({ source, signer: alice });
      const text = await new User({ STIPULA_NODE: url }).text(
        'agree',
        contract_id,
        '--party',
        'A=alice',
        '--zone',
        zone,
      );
      return text.includes('counts the 48h in its source as 2D');
    };
    assert.ok(await noteFor('now + 48h', 'Europe/Rome'));
    assert.not(await noteFor('now + 48h', '+01:00'));
    assert.not(await noteFor('now + 2D', 'Europe/Rome'));
    assert.not(await noteFor('named: now + 48h', 'Europe/Rome'));
  }),
);

test.run();

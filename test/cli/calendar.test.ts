import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { zoneRule } from '../../src/calendar/zone-rule.js';
import { verifyRecord } from '../../src/client/index.js';
import { newFile, newFolder, User } from '../support/command.js';
import { alice, bob, failureOf, onNode } from '../support/served-node.js';

const source = `stipula Term {
  fields start, due, noted
  agreement (A, B) { A, B: start } => @Agreed
  @Agreed A: begin()[] { start + 1M -> due  due >> @Open {} => @Late } => @Open
  @Open B: note(date)[] (date < due) { date -> noted } => @Open
}`;

async function term({ client, url }) {
  const { contract_id: contract } = await client.deploy({ source, signer: alice });
  const user = new User({ STIPULA_NODE: url });
  const agree = ['agree', contract, '--party', 'A=alice', '--party', 'B=bob'];
  const begun = async (...words) => {
    const { instance_id: id } = await user.json(...agree, ...words);
    await user.json('call', id, 'begin', '--as', 'alice');
    return client.instance(id);
  };
  return { contract, user, agree, begun };
}

test(
  'dates are read, counted and shown in the zone that was agreed, and the record proves it',
  onNode(async (world) => {
    const { user, begun } = await term(world);
    const holidays = newFile('italy.csv', 'Date;Name\r\n2077-12-25;Natale\r\n2077-01-06;Epifania\r\n');
    const view = await begun('start=2077-03-01', '--zone', 'Europe/Rome', '--holidays', holidays);
    const id = view.instance_id;
    assert.equal(view.calendar, { ...zoneRule('Europe/Rome'), holidays: ['2077-01-06', '2077-12-25'] });
    assert.is(view.fields.due, '2077-03-31T22:00:00Z');
    await user.json('call', id, 'note', 'date=2077-03-30 09:00', '--as', 'bob');
    assert.is((await world.client.instance(id)).fields.noted, '2077-03-30T07:00:00Z');
    const file = join(newFolder(), 'record.json');
    await user.json('export', id, '--out', file);
    for (const text of [await user.text('show', id), await user.text('verify', file, '--chain-id', world.chainId)]) {
      assert.match(text, /due +2077-04-01 00:00:00 UTC\+02:00/);
      assert.match(text, /Europe\/Rome, with 2 holidays\.\s+2077-01-06 {2}2077-12-25/);
    }
    const record = JSON.parse(readFileSync(file, 'utf8'));
    record.proof.instance.calendar.holidays.pop();
    assert.is((await failureOf(verifyRecord(record, world.chainId))).code, 'INVALID_PROOF');
  }),
);

test(
  'without a zone, agree takes the offset of the dates or else UTC, and says which',
  onNode(async (world) => {
    const { user, agree, begun } = await term(world);
    assert.is((await begun('start=2077-03-01T00:00+01:00')).fields.due, '2077-03-31T23:00:00Z');
    assert.is((await begun('start=2077-03-01')).calendar, undefined);
    assert.match(await user.text(...agree, 'start=2077-03-01T00:00+01:00'), 'Dates are counted in UTC+01:00 all year.');
    assert.match(await user.text(...agree, 'start=2077-03-01', '--dry-run'), 'Dates are counted in UTC.');
    await user.fails(1, 'UNKNOWN_ZONE', ...agree, 'start=2077-03-01', '--zone', 'Europe/Roma');
  }),
);

test(
  'sign shows the terms in the zone, and warns of a rule that is not that zone',
  onNode(async (world) => {
    const { user, agree } = await term(world);
    const file = join(newFolder(), 'draft.json');
    await user.json(...agree, 'start=2077-07-01', '--zone', 'Europe/Rome', '--as', 'alice', '--out', file);
    const honest = await user.text('sign', file, '--dry-run');
    assert.match(honest, /start +2077-07-01 00:00:00 UTC\+02:00[^]*the time zone Europe\/Rome\./);
    assert.not.match(honest, 'is not the one');
    const draft = JSON.parse(readFileSync(file, 'utf8'));
    draft.message.agreement.calendar = { ...zoneRule('Europe/London'), zone: 'Europe/Rome' };
    writeFileSync(file, JSON.stringify({ ...draft, signatures: [] }));
    assert.match(await user.text('sign', file, '--dry-run'), 'Europe/Rome is not the one that this computer has');
  }),
);

test(
  'a chain at protocol 1 takes no calendar by any way in, and agrees as before without one',
  onNode(
    async (world) => {
      const { client } = world;
      const { contract, user, agree, begun } = await term(world);
      const { error } = await user.fails(1, 'PROTOCOL_TOO_OLD', ...agree, 'start=2077-03-01', '--zone', 'Europe/Rome');
      assert.match(error.message, 'validators propose --upgrade 2');
      const view = await begun('start=2077-03-01T00:00+01:00');
      assert.equal([view.calendar, view.fields.due], [undefined, '2077-03-28T23:00:00Z']);
      const parties = { A: alice.address, B: bob.address };
      const agreement = {
        contract_id: contract,
        parties,
        arguments: { start: '2077-03-01' },
        calendar: zoneRule('+01'),
      };
      const draft = await client.prepare({ action: { agreement } });
      assert.is((await client.simulate(draft)).receipt.error.code, 'PROTOCOL_TOO_OLD');
      const file = newFile('draft.json', JSON.stringify(draft));
      for (const key of ['alice', 'bob']) await user.json('sign', file, '--as', key);
      await user.fails(1, 'PROTOCOL_TOO_OLD', 'submit', file);
      assert.is((await client.status()).height, view.height);
    },
    { genesis: { protocol_version: 1 } },
  ),
);

test(
  'show says why a payment finer than its asset cannot be made, and suggests no call',
  onNode(async ({ client, url }) => {
    const source = `stipula Third { fields price
      agreement (A, B) { A, B: price } => @Open
      @Open B: pay()[money] (money == price / 8) { money -o A } => @Paid }`;
    const { contract_id: contract } = await client.deploy({ source, signer: alice });
    const terms = { parties: { A: alice.address, B: bob.address }, arguments: { price: '1' }, assets: { '*': 'EUR' } };
    const { instance_id } = await client.agree({ contract, ...terms, signers: [alice, bob] });
    const text = await new User({ STIPULA_NODE: url }).text('show', instance_id);
    assert.match(
      text,
      /B \(bob\) cannot call pay.*\n.*exactly 0\.125 EUR as money, which nobody can pay: EUR has 2 decimal/,
    );
    assert.not.match(text, 'stipula call');
  }),
);

test.run();

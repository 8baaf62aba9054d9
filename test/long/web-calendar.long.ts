// An agreement's calendar and schedule on the page, in a real browser whose own time zone is another.
import ICAL from 'ical.js';
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient, developmentSigner } from '../../src/client/index.js';
import { findChromium, launchChromium, NO_BROWSER, openProfile } from '../support/browser.js';
import { startDevnet } from '../support/nodes.js';
import { cleanUp } from '../support/processes.js';
import { skip } from '../support/skip.js';

const source = `stipula Loan {
  assets escrow
  fields instalment, start, owed = 0
  agreement (Lender, Borrower) { Lender, Borrower: instalment, start } => @Running
  due: start every 1M times 24 >> @Running { owed + instalment -> owed } => @Running
  start + 5D every 1M times 24 >> @Running (owed > instalment) { round(owed * 1.01, 2) -> owed } => @Running
  @Running Borrower: pay()[money] (money == owed) { money -o Lender  0 -> owed } => @Running
  @Running Borrower: close()[money] (money == instalment / 3) { money -o Lender } => @Closed
}`;

async function agreeInRome(browser, url: string) {
  const signer = await developmentSigner('alice');
  const { contract_id } = await createClient({ nodes: url }).deploy({ source, signer });
  const party = await openProfile(browser, url, { timezoneId: 'Asia/Tokyo' });
  await party.visit(`contracts/${contract_id}`);
  await party.follow('Make an agreement');
  const terms = { Lender: 'alice', Borrower: 'alice', instalment: '100', start: '2077-03-01' };
  for (const [label, text] of Object.entries(terms)) await party.fill(label, text);
  await party.sees('Dates are counted in UTC.');
  await party.fill('Time zone', 'Europe/Roma');
  await party.sees('Did you mean Europe/Rome?');
  await party.fill('Time zone', 'Europe/Rome');
  await party.fill('Holidays', '2077-12-25\n06/01/2078');
  await party.sees('Line 2 of the holidays');
  await party.fill('Holidays', '2077-12-25\n2078-01-06');
  await party.sees('Dates are counted in the time zone Europe/Rome, with 2 holidays.');
  await party.press('Review the draft');
  await party.sees('due: at 2077-03-01 00:00:00 UTC+01:00 and then every month, 24 times in all');
  await party.press(/^Sign as alice/);
  await party.seesState('Running');
  return party;
}

const chromiumPath = findChromium();
if (!chromiumPath) skip("an agreement's calendar in Chromium", NO_BROWSER);
else {
  test("the page agrees in a zone, and gives the schedule on that zone's clocks and as an iCalendar file", async () => {
    const [devnet, browser] = await Promise.all([startDevnet({ nodes: 1 }), launchChromium(chromiumPath)]);
    try {
      const party = await agreeInRome(browser, devnet.urls[0]);
      await party.sees('which nobody can pay: EUR has 2 decimal places.');
      const schedule = await party.card('Deadlines').innerText();
      assert.match(schedule, /2077-04-01 00:00:00 UTC\+02:00\s+due 2 of 24: owed is set to 200/);
      await party.press('Show more');
      await party.sees('due 24 of 24:');
      const file = readFileSync(await party.download('Add to a calendar'), 'utf8');
      assert.is(new ICAL.Component(ICAL.parse(file)).getAllSubcomponents('vevent').length, 48);
      assert.equal(party.faults, []);
    } finally {
      await browser.close();
      await cleanUp();
    }
  });
}

test.run();

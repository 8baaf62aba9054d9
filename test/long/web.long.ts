// The page in a real browser. The tests are one story, so each starts where the one before it ended.
import { readFileSync } from 'node:fs';
import type { Browser } from 'playwright-core';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createClient, DEVELOPMENT_ADDRESSES, developmentSigner, signRequest } from '../../src/client/index.js';
import { compile } from '../../src/language/compile.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import { draftLink } from '../../src/web/sign/draft-link.js';
import { findChromium, launchChromium, NO_BROWSER, openProfile, type Profile } from '../support/browser.js';
import { startDevnet } from '../support/nodes.js';
import { cleanUp, stipula } from '../support/processes.js';
import { skip } from '../support/skip.js';

const MARKUP = '<img src=x onerror=alert(1)></svg><script>alert(2)</script>';
const RENTAL = readFileSync('devnet/contracts/rental.stipula', 'utf8');
const HOSTILE_RENTAL = RENTAL.replace('Rental of an item', `Rental ${MARKUP} of an item`)
  .replace('The Owner says what is for rent.', MARKUP)
  .replace('You are renting: ', `${MARKUP} `)
  .replace('(money == price)', `(money == price && item != "${MARKUP}")`)
  .replace('now + period >>', `now + period /* ${MARKUP} */ >>`);
const ITEM = `a red bike ${MARKUP}\u202E`;
const ISSUER = `Issued by bank (${DEVELOPMENT_ADDRESSES.bank}).`;

const chromiumPath = findChromium();
const devnet = await startDevnet({ nodes: 2 });
let browser: Browser | undefined;
let owner: Profile;
let renter: Profile;
const story = { address: '', phrase: '', contract: '', instance: '' };
const idInAddressBar = ({ page }: Profile) => page.url().split('/').at(-1)!;

test('a node serves the page under a strict policy, and no file but the page’s own', async () => {
  const [first, second] = [await fetch(devnet.urls[0]), await fetch(devnet.urls[0])];
  const policy = first.headers.get('content-security-policy')!;
  assert.match(policy, "default-src 'none'; script-src 'self';");
  assert.not.match(policy, 'unsafe');
  assert.is.not(policy, second.headers.get('content-security-policy'), 'the nonce is new each time');
  const script = (await first.text()).match(/src="(web\/main-\w+\.js)"/)![1];
  const bodies = ['gzip', 'identity'].map(async (encoding) => {
    const answer = await fetch(`${devnet.urls[0]}/${script}`, { headers: { 'accept-encoding': encoding } });
    assert.is(answer.headers.get('content-encoding') ?? 'identity', encoding);
    return answer.text();
  });
  assert.is(await bodies[0], await bodies[1]);
  for (const name of ['..%2F..%2Fpackage.json', '..%2Fsrc%2Fmain.js', 'index.html', 'absent.js']) {
    assert.is((await fetch(`${devnet.urls[0]}/web/${name}`)).status, 404, name);
  }
});

/** Besides its own checks, each must leave both consoles clean, and no markup of a stranger's in either page. */
function inBrowser(name: string, play: () => Promise<void>) {
  if (!chromiumPath) return;
  test(name, async () => {
    browser ??= await launchChromium(chromiumPath);
    owner ??= await openProfile(browser, devnet.urls[0]);
    renter ??= await openProfile(browser, devnet.urls[1], { colorScheme: 'dark' });
    await play();
    for (const { faults, page } of [owner, renter]) {
      assert.equal(faults.splice(0), []);
      assert.is(await page.locator('body img[src="x"], body script').count(), 0);
    }
  });
}
if (!chromiumPath) skip('the web page in Chromium', NO_BROWSER);

inBrowser('the first page loads neither the editor nor the compiler', async () => {
  await owner.sees('alice is not a party to any agreement yet.');
  const scripts = owner.requests.filter(({ url }) => url.endsWith('.js'));
  const code = await Promise.all(scripts.map(async ({ url }) => (await fetch(url)).text()));
  assert.ok(code.some((text) => text.includes('Your agreements')));
  assert.not.ok(code.some((text) => /cm-gutters|ZodError|ranksep/.test(text)));
});

inBrowser('the editor marks the compiler’s and the checker’s findings as one types', async () => {
  await owner.follow('Write');
  await owner.sees('No problems');
  await owner.card('States').getByText('Withdrawn', { exact: true }).waitFor();
  assert.is(await owner.page.locator('.cm-content .syntax-keyword').first().textContent(), 'stipula');

  await owner.fill('Contract source', RENTAL.replace('description -> item', 'description -> itme'));
  await owner.sees('Error at line 17');
  assert.is(await owner.page.locator('.cm-lintRange-error').textContent(), 'itme');
  assert.ok(await owner.page.getByRole('button', { name: 'Deploy' }).isDisabled());

  await owner.press('Error at line 17');
  for (let count = 0; count < 4; count++) await owner.page.keyboard.press('Shift+ArrowRight');
  await owner.page.keyboard.type('item');
  await owner.sees('No problems');
  assert.is(await owner.page.getByLabel('Example').inputValue(), 'rental', 'the text is the example again');

  await owner.fill('Contract source', RENTAL.replace('@InUse Renter: end', '@Nowhere Renter: end'));
  await owner.card('Findings').getByText('can never run').first().waitFor();
  await owner.page.reload();
  await owner.card('Findings').getByText('can never run').first().waitFor();
});

inBrowser('a trial plays every party and moves the clock, and sends nothing to the node', async () => {
  await owner.page.getByLabel('Example').selectOption('rental');
  await owner.press('Try it out');
  await owner.fill('price', '12');
  await owner.fill('period', '2h');
  await owner.press('Start the trial');
  await owner.press('Call offer as Owner');
  await owner.fill('description', 'a bike');
  await owner.press('Make the call');
  await owner.press('Call pay as Renter');
  await owner.press('Make the call');
  await owner.press('Move the clock');
  await owner.fill('Move forward by', '90 minutes');
  await owner.press('Move forward');
  await owner.sees('in 30 minutes');
  await owner.press('Skip to it');
  await owner.seesState('Expired');
  assert.match(await owner.card('Parties').innerText(), /Owner\s+has 1012\.00 EUR\s+Renter\s+has 988\.00 EUR/);
  assert.equal(
    owner.requests.filter(({ method }) => method !== 'GET'),
    [],
  );
});

inBrowser('a new key comes with words that the command reads too, and the faucet funds it', async () => {
  await renter.visit('keys');
  await renter.fill('Name of the new key', 'Rita');
  await renter.press('Make a key');
  const words = renter.page.getByRole('list', { name: 'Recovery phrase' }).getByRole('listitem');
  await words.first().waitFor();
  story.phrase = (await words.allTextContents()).join(' ');
  await renter.press('Done');
  story.address = (await renter.card('In this browser').getByText(/^stp1/).textContent())!;
  const recovered = await stipula(['keys', 'recover', 'rita', '--no-passphrase'], { input: story.phrase });
  assert.is(recovered.address, story.address);

  await renter.follow('Account');
  await renter.sees('This account holds nothing.');
  await renter.press('Faucet');
  await renter.fill('Amount', '50');
  await renter.press('Add funds');
  await renter.card('Balances').getByText('50.00').waitFor();
});

inBrowser('one party deploys, fills in and signs, and the other signs its link on another node', async () => {
  await owner.follow('Write');
  await owner.fill('Contract source', HOSTILE_RENTAL);
  await owner.press('Deploy');
  await owner.press('Sign and deploy as alice');
  await owner.card("The contract's text").getByText(MARKUP).first().waitFor();
  story.contract = idInAddressBar(owner);
  await owner.follow('Make an agreement');
  await owner.sees('Enter nothing secret.');
  await owner.fill('Owner', 'alice');
  await owner.fill('Renter', story.address);
  await owner.fill('price', '12');
  await owner.fill('period', 'a while');
  await owner.sees('This would be refused');
  await owner.fill('period', '2h');
  await owner.press('Review the draft');
  await owner.press('Sign as alice');
  await owner.card('Signatures').getByText('Signed', { exact: true }).waitFor();
  const link = await owner.page.getByLabel('Link to this draft').inputValue();

  await renter.search(link);
  await renter.card('What is signed').waitFor();
  assert.match(await renter.card('What is signed').innerText(), /price\s+12\s+period\s+2 hours/);
  await renter.press('Sign as Rita and submit');
  await renter.seesState('Agreed');
  story.instance = idInAddressBar(renter);
  await owner.follow('Follow the agreement');
  await owner.seesState('Agreed');
  assert.is(owner.page.url(), `${devnet.urls[0]}/#/instances/${story.instance}`);
});

inBrowser('a call shows its dry run first, and the other party’s page follows it live', async () => {
  const { keyboard } = owner.page;
  await owner.page.getByRole('button', { name: 'Call offer as Owner' }).press('Enter');
  await owner.sees('Enter nothing secret.');
  await keyboard.press('Escape');
  await owner.page.getByRole('dialog', { includeHidden: true }).waitFor({ state: 'detached' });
  await keyboard.press('Enter');
  await owner.sees('Enter nothing secret.');
  await keyboard.insertText(ITEM);
  await owner.sees('The contract goes to @Offered.');
  await keyboard.press('Enter');

  await renter.press('Call pay as Renter');
  await renter.fill('money', '11');
  await renter.sees('This would be refused');
  assert.ok(await renter.page.getByRole('button', { name: 'Sign and send' }).isDisabled());
  await renter.fill('money', '12');
  await renter.card('Dry run: what would happen').getByText('This costs the caller 12.00 EUR.').waitFor();
  await renter.press('Sign and send');

  await owner.seesState('InUse');
  assert.is(await owner.page.locator('.diagram [aria-current] text').textContent(), 'InUse');
  assert.match(await owner.card('Holdings').innerText(), /rent\s+12\.00 EUR/);
  assert.match(await owner.card('Terms').innerText(), `"a red bike ${MARKUP}\\u202e"`);
  assert.match(await owner.card('Timeline').innerText(), `Renter is told "${MARKUP} a red bike`);
  assert.match(await owner.page.getByRole('timer').innerText(), /^in (1 hour 5\d minutes|2 hours)/);
});

inBrowser('a warp past the deadline pays the owner, and the downloaded record verifies', async () => {
  await renter.press('Warp time');
  await renter.fill('Move forward by', '3h');
  await renter.press('Move forward');
  await owner.seesState('Expired');
  await owner.card('Timeline').getByText('Owner (alice) is paid 12.00 EUR').waitFor();
  const record = await owner.download('Download the record');
  await owner.sees('Nothing proves that there was no other');
  await stipula(['verify', record, '--chain-id', devnet.chainId]);
  await owner.follow('Agreements');
  await owner.follow('Check a record');
  await owner.page.getByLabel("Open a record's file").setInputFiles(record);
  await owner.sees('The steps are complete');
  await owner.card('Who issued its assets').getByText('can mint more').waitFor();
  const forged = readFileSync(record, 'utf8').replace('"mintable": true', '"mintable": false');
  const file = { name: 'forged.json', mimeType: 'application/json', buffer: Buffer.from(forged) };
  await owner.page.getByLabel("Open a record's file").setInputFiles(file);
  await owner.sees('The record has been altered');
  assert.is(await owner.page.getByText('The record is genuine').count(), 0);
  await owner.follow('Account');
  await owner.card('Balances').getByText('1012.00').waitFor();
  await renter.follow('Account');
  await renter.card('Balances').getByText('38.00').waitFor();
  assert.not.ok(renter.requests.some(({ url, body }) => (url + body).includes(story.phrase)));
});

inBrowser('a backup brings a key into another browser, and wrong words do not', async () => {
  await owner.visit('keys');
  await owner.fill('What to call it', 'Rita again');
  await owner.fill('Recovery phrase', story.phrase.replace(/^\w+ /, ''));
  await owner.press('Bring it in');
  await owner.sees('this has 23');
  await owner.fill('Recovery phrase', story.phrase.toUpperCase());
  await owner.press('Bring it in');
  await owner.card('In this browser').getByText(story.address).waitFor();
  await owner.page.getByLabel('Acting as').selectOption({ label: 'alice' });
});

inBrowser(
  'a draft travels as a file to the command and back, and a changed or cut one is not taken as signed',
  async () => {
    await owner.visit(`agree/${story.contract}`);
    for (const [label, text] of Object.entries({ Owner: 'alice', Renter: 'bob', price: '7', period: '1D' })) {
      await owner.fill(label, text);
    }
    await owner.card('Parties and terms').getByText(ISSUER).waitFor();
    await owner.press('Review the draft');
    await owner.card('What is signed').getByText(ISSUER).waitFor();
    const path = await owner.download('Download as a file');
    await stipula(['sign', path, '--as', 'bob', '--node', devnet.urls[0]]);
    const open = async (text: string) => {
      await owner.visit('instances');
      await owner.page
        .getByLabel("Open a draft's file")
        .setInputFiles({ name: 'draft.json', mimeType: 'text/plain', buffer: Buffer.from(text) });
    };
    const signed = readFileSync(path, 'utf8');
    await open(signed.replace(/"price": ?"7"/, '"price": "700"'));
    await owner.sees('False signature');
    await owner.page.goto(owner.page.url().slice(0, -200));
    await owner.sees('The link is incomplete or damaged.');
    assert.is(await owner.card('Signatures').count(), 0);
    await open(signed);
    await owner.press('Sign as alice and submit');
    await owner.seesState('Agreed');
  },
);

inBrowser('an open form cannot be sent once the agreement has moved on', async () => {
  await owner.press('Call offer as Owner');
  await owner.page.getByRole('dialog').getByText(ISSUER).waitFor();
  await owner.fill('description', 'a bike');
  await owner.sees('The contract goes to @Offered.');
  const offer = { instance: idInAddressBar(owner), function: 'offer', arguments: { description: 'a car' } };
  await createClient({ nodes: devnet.urls[0] }).call({ ...offer, signer: await developmentSigner('alice') });
  await owner.seesState('Offered');
  await owner.sees('The agreement has moved on since you opened this form.');
  await owner.page.getByRole('dialog').getByText('With description = "a car".').waitFor();
  assert.ok(await owner.page.getByRole('button', { name: 'Sign and send' }).isDisabled());
  await owner.press('Cancel');
});

inBrowser('a contract whose text is not what runs is called out, and is neither shown nor signed', async () => {
  const compiled = compile(RENTAL.replace('rent -o Owner', 'rent -o Renter'));
  assert.ok(compiled.ok);
  const client = createClient({ nodes: devnet.urls[0] });
  const code = { ...codeAlone(compiled.artifact), source: RENTAL };
  const request = await client.prepare({
    action: { deploy: { deployer: devnet.accounts.dave, code, metadata: { name: MARKUP } } },
  });
  const { contract_id } = await client.submit(await signRequest(request, await developmentSigner('dave')));
  await owner.search(contract_id!.slice(0, 12));
  await owner.sees('This contract is not as it reads');
  assert.is(await owner.page.getByRole('heading', { level: 1 }).textContent(), MARKUP);
  assert.is(await owner.card("The contract's text").count(), 0);

  const parties = { Owner: devnet.accounts.alice, Renter: devnet.accounts.dave };
  const terms = { arguments: { price: '1', period: '1h' }, assets: { '*': 'EUR' } };
  const draft = await client.prepareAgreement({ contract: contract_id!, parties, ...terms, allowUnverified: true });
  await owner.visit(draftLink(draft).slice('#/'.length));
  await owner.sees('The deployed bytecode is not what its source compiles to');
  await owner.card('Signatures').waitFor();
  await owner.card('The bytecode that runs').waitFor();
  assert.is(await owner.page.getByRole('button', { name: 'Sign as' }).count(), 0);
});

inBrowser('the network’s page shows that the nodes agree, and search takes any id', async () => {
  await owner.follow('Network');
  await owner.card('Nodes').getByText('Agrees', { exact: true }).nth(1).waitFor();
  assert.is(await owner.card('Nodes').getByRole('cell', { name: 'Leader' }).count(), 1);
  const { seals } = await createClient({ nodes: devnet.urls[0] }).account(story.address);
  const { history } = await createClient({ nodes: devnet.urls[0] }).instance(story.instance);
  const call = history.find((entry) => entry.type === 'call')!;
  const headings = [
    [story.instance.slice(0, 10).toUpperCase(), 'Rental'],
    [story.address, 'Rita again'],
    [seals[0].id, `Seal ${seals[0].id.slice(0, 12)}`],
    [call.request_id, `Request ${call.request_id.slice(0, 12)}`],
    ['1', 'Block 1'],
    ['eur', 'EUR'],
    [MARKUP, 'Nothing found'],
  ];
  for (const [text, name] of headings) {
    await owner.search(text);
    await owner.page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
  }
});

inBrowser('the key, draft, text and theme that the first release kept in a browser still open', async () => {
  const frozen = readFileSync('test/web/release-1-storage.json', 'utf8');
  // The page lists the drafts of its own chain alone.
  const stored = JSON.parse(
    frozen.replace('002c2c438923312d253c4d8b0d5189855923a1a8cbaab9c7f0dc69e48dd70a55', devnet.chainId),
  );
  const localStorage = Object.entries<string>(stored).map(([name, value]) => ({ name, value }));
  const storageState = { cookies: [], origins: [{ origin: devnet.urls[0], localStorage }] };
  const lena = await openProfile(browser!, devnet.urls[0], { storageState, colorScheme: 'dark' });
  await lena.sees('Lena is not a party to any agreement yet.');
  await lena.card('Drafts you have signed').getByText('Lender and Borrower on the contract Loan').waitFor();
  assert.is(await lena.page.getByLabel('Theme').inputValue(), 'light');
  await lena.follow('Write');
  await lena.sees('Half written, and kept for later.');
  await lena.fill('Contract source', RENTAL.replace('stipula Rental', 'stipula Lease'));
  await lena.press('Deploy');
  await lena.press('Sign and deploy as Lena');
  await lena.card('Particulars').getByRole('link', { name: 'Lena' }).waitFor();
  assert.equal(lena.faults, []);
  await lena.page.context().close();
});

inBrowser('no page is wider than a phone', async () => {
  await renter.page.setViewportSize({ width: 360, height: 700 });
  const lastCards = {
    write: 'States',
    [`agree/${story.contract}`]: "The contract's text",
    [`instances/${story.instance}`]: 'Timeline',
    [`accounts/${story.address}`]: 'Seals',
    contracts: 'Deployed on this network',
    network: 'Recent blocks',
  };
  for (const [place, card] of Object.entries(lastCards)) {
    await renter.visit(place);
    await renter.card(card).waitFor();
    await renter.page.getByText('Loading…').first().waitFor({ state: 'detached' });
    assert.is(await renter.page.evaluate(() => document.documentElement.scrollWidth), 360, place);
  }
});

inBrowser('the page says when its node is gone, keeps what it showed, and recovers by itself', async () => {
  await renter.visit(`instances/${story.instance}`);
  await renter.seesState('Expired');
  await devnet.nodes[1].stop();
  await renter.sees('The node cannot be reached.');
  await renter.seesState('Expired');
  await owner.follow('Network');
  await owner.card('Nodes').getByText('Silent').waitFor();
  await devnet.nodes[1].start();
  await renter.page.getByText('The node cannot be reached.').waitFor({ state: 'detached' });
  // The browser itself reports each connection that failed.
  assert.equal(
    renter.faults.splice(0).filter((fault) => !/^Failed to load resource: (net::ERR_|.* 503 )/.test(fault)),
    [],
  );
});

test.after(async () => {
  await browser?.close();
  await cleanUp();
});

test.run();

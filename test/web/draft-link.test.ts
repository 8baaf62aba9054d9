import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { describeRequest } from '../../src/client/index.js';
import { draftLink, readDraftLink } from '../../src/web/sign/draft-link.js';

/** What a browser held after a visit to the first release's page. The key in it guards nothing. */
const storage = JSON.parse(readFileSync('test/web/release-1-storage.json', 'utf8'));
const [{ id, link }] = JSON.parse(storage['stipula.v1.drafts']);
const [message, signatures] = link.split('/').slice(2);

test("the first release's link opens, with its terms and its signature", async () => {
  const request = await readDraftLink(message, signatures);
  const { request_id, signers } = await describeRequest(request);
  assert.is(request_id, id);
  assert.equal(request.message.agreement.arguments, { principal: '600', instalment: '210', security: '50' });
  assert.equal(
    signers.filter(({ signature }) => signature === 'valid').map(({ roles }) => roles),
    [['Lender']],
  );
  assert.is(draftLink(request), link);
});

test('a link of a newer version is told apart from a damaged one', async () => {
  const refusal = (part) => readDraftLink(part, signatures).catch((error) => error.message);
  assert.match(await refusal(message.replace('v1.', 'v2.')), 'A newer version made this link');
  assert.match(await refusal(message.slice(0, -5)), 'incomplete or damaged');
});

test.run();

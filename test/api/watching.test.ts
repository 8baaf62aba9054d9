import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { onNode, serve } from '../support/served-node.js';

test(
  'health is 200 when the node is ready, and tells syncing from stalled',
  onNode(async ({ node, http }) => {
    const ready = await http('/health');
    assert.equal([ready.status, ready.body.status], [200, 'ok']);
    for (const [health, code] of Object.entries({ syncing: 'NODE_SYNCING', stalled: 'NODE_STALLED' })) {
      const status = () => ({ ...node.status(), health, warnings: ['No quorum.'] });
      const ailing = await serve(Object.assign(Object.create(node), { status }));
      const { status: httpStatus, body, headers } = await ailing.http('/health');
      assert.equal([httpStatus, body.status, body.error.code, headers.get('retry-after')], [503, health, code, '1']);
      assert.match(body.error.message, 'No quorum.');
      assert.match((await ailing.http('/metrics')).text, `stipula_${health} 1\n`);
      await ailing.close();
    }
  }),
);

test(
  'metrics count blocks, entries, answers and refusals',
  onNode(async ({ http, post, gift }) => {
    await post('/v1/requests?wait=20', [gift(), gift(), {}]);
    const { text, headers } = await http('/metrics');
    assert.match(headers.get('content-type'), 'text/plain');
    for (const line of [
      'stipula_height 1',
      'stipula_entries_total{type="faucet",status="applied"} 2',
      'stipula_refusals_total{code="INVALID_REQUEST"} 1',
      'stipula_http_request_duration_seconds_count{route="submit",status="200"} 1',
    ]) {
      assert.ok(text.split('\n').includes(line), line);
    }
    assert.not.match(text, /NaN/i);
  }),
);

test.run();

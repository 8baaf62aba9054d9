import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { z } from 'zod';
import { ROUTES } from '../../src/api/dispatch.js';
import { API_ERRORS } from '../../src/api/error-codes.js';
import { bob, onNode } from '../support/served-node.js';

test(
  'the answer of every route is what the description says, with no member left out',
  onNode(async ({ client, http, post, gift, paidRental }) => {
    const expired = await paidRental();
    await client.warp({ by: '2h' });
    const id = await paidRental();
    const { contract_id } = await client.instance(id);
    const [seal] = (await client.account(bob.address)).seals;
    const { paths, components } = (await http('/openapi.json')).body;
    const ids = { getContract: contract_id, traceSeal: seal.id, getHistory: expired, proveInstance: expired };
    const parts = { address: bob.address, symbol: 'EUR', height: '6' };

    for (const route of ROUTES.filter(({ contentType }) => !contentType)) {
      const path = route.path.replace(/:(\w+)/, (_, name) => parts[name] ?? ids[route.name] ?? id);
      const query = { proveState: '?prefix=asset/', submit: '?wait=20' }[route.name] ?? '';
      const { status, body } = await (route.method ? post(path + query, gift()) : http(path + query));
      assert.is(status, 200, route.name);
      // Parsing drops what the schema does not have.
      assert.equal(route.answer.parse(body), body, route.name);

      const operation = paths[route.path.replace(/:(\w+)/, '{$1}')][route.method ? 'post' : 'get'];
      const { schema } = operation.responses[200].content['application/json'];
      const published = JSON.stringify({ ...schema, $defs: components.schemas }).replaceAll(
        '#/components/schemas/',
        '#/$defs/',
      );
      z.fromJSONSchema(JSON.parse(published)).parse(body);
    }
  }),
);

test(
  'the description has the shape of a request, and each of its references leads somewhere',
  onNode(async ({ http }) => {
    const { text, body } = await http('/openapi.json');
    const { schemas } = body.components;
    assert.equal(schemas.Request.properties.message.properties.call.required, [
      'contract_instance_id',
      'function',
      'caller',
    ]);
    const references = [...text.matchAll(/"\$ref":"([^"]+)"/g)].map(([, target]) =>
      target.replace('#/components/schemas/', ''),
    );
    assert.equal(new Set(references), new Set(Object.keys(schemas)));
    const { parameters } = body.paths['/v1/instances/{id}/history'].get;
    assert.equal(
      parameters.map((each) => `${each.in} ${each.name}`),
      ['path id', 'query limit', 'query cursor', 'query min_height', 'query height_wait'],
    );
  }),
);

test('the manual names every route and error code', () => {
  const manual = readFileSync('docs/api.md', 'utf8');
  const names = [...ROUTES.map(({ path }) => path), ...Object.keys(API_ERRORS)];
  assert.equal(
    names.filter((name) => !manual.includes(`${name}\``)),
    [],
  );
});

test.run();

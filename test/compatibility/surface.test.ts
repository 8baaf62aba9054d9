import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { errorTables, sourceFiles } from './error-tables.js';
import { ERRORS_PAGE, errorsPage } from './errors-page.js';
import { presentSurface, recordedSurface } from './surface.js';

const RECORD_IT = 'Run: node --import tsx test/compatibility/record-surface.ts';
const read = (path) => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
const without = (lines, others) => lines.filter((line) => !others.includes(line));

test('no command, flag, route, export or code of a release has disappeared', async () => {
  assert.equal(without(recordedSurface(), await presentSurface()), []);
});

test('whatever is new has been recorded, and so is kept too', async () => {
  assert.equal(without(await presentSurface(), recordedSurface()), [], RECORD_IT);
});

test('the surface reaches methods, parameters, types and members at any depth', async () => {
  const samples = [
    'client.call',
    'client.call takes step',
    'stipula-network/client exports Receipt',
    'stipula-network/client exports Signer.publicKey',
    'stipula-network/devnet exports startDevnet',
    'stipula-network/devnet exports DevnetOptions.reset',
    'GET /v1/instances takes party',
    'GET /v1/instances takes min_height',
    'GET /v1/instances gives items[].waiting_for',
    'shape Effect has (payment).role',
    'shape Request has message.call.payments.*.seals',
    'metric stipula_stalled',
  ];
  assert.equal(without(samples, await presentSurface()), []);
});

test('every code that is thrown is in a table, and the page of codes is up to date', async () => {
  const known = (await errorTables()).flatMap(({ codes }) => Object.keys(codes));
  const thrown = sourceFiles.flatMap((path) =>
    [...read(path).matchAll(/(?:Error\(\s*|code: )'([A-Z_]{4,})'/g)].map(([, code]) => code),
  );
  assert.ok(thrown.length > 100);
  assert.equal(without(thrown, known), []);
  assert.is(read(ERRORS_PAGE), await errorsPage(), RECORD_IT);
});

test.run();

import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { decodeText } from '../../src/protocol/words/text.js';
import { openCorpus } from '../support/corpus.js';
import { EXAMPLES } from '../support/examples.js';
import { checked } from './support/checked.js';

const corpus = openCorpus('the verdicts on the public contracts');

if (corpus) {
  const expected = JSON.parse(readFileSync(corpus('expected.json'), 'utf8'));
  const judged = Object.keys(expected).filter((name) => expected[name].unreachable_lines);

  test('the corpus has its 28 verdicts', () => assert.is(judged.length, 28));

  for (const name of judged) {
    test(`${name} gets its verdict, with nothing left in doubt`, () => {
      const { unreachable, locked, stalled, diagnostics, text } = checked(decodeText(readFileSync(corpus(name))));
      assert.equal(
        unreachable.map(({ line }) => line),
        expected[name].unreachable_lines,
        text,
      );
      assert.equal(
        locked.map(({ asset }) => asset),
        expected[name].locked_assets,
        text,
      );
      assert.ok(
        [...locked, ...stalled].every(({ certain }) => certain),
        text,
      );
      assert.not.ok(
        diagnostics.some(({ code }) => code === 'NOT_DECIDED'),
        text,
      );
    });
  }
}

// test/long/agreements.long.ts checks the others too.
test('the examples in standard Stipula come out clean', () => {
  const standard = EXAMPLES.filter(({ source }) => !/^import /m.test(source));
  assert.ok(standard.length >= 6);
  for (const { name, source } of standard) {
    const { diagnostics, text } = checked(source);
    assert.equal(diagnostics, [], `${name}\n${text}`);
  }
});

test.run();

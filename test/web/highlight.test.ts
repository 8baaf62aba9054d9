import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { highlights } from '../../src/web/write/highlight.js';

const keywordsIn = (source) =>
  highlights(source).flatMap(({ start, end, className }) =>
    className === 'syntax-keyword' ? source.slice(start, end) : [],
  );

test('the words of the additions are keywords only where they are no names', () => {
  const keywords = 'import "a" formula f(x) = x\nstart every (p) times 3 >> @S { cancel it }\nt every 1D until end';
  assert.equal(keywordsIn(keywords), ['import', 'formula', 'every', 'times', 'cancel', 'every', 'until']);
  assert.equal(keywordsIn('times + 1 -> cancel  until -> formula\nevery * import -> times  x -> A'), []);
});

test.run();

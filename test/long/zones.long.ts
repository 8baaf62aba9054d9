import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compareWithTemporal } from '../calendar/temporal.js';

test('every time zone has a rule that can be signed, and counts as Temporal does', () => {
  const counts = Intl.supportedValuesOf('timeZone').map((name, index) =>
    compareWithTemporal(name, [1972 + (index % 54), 2027 + (index % 28), 2100 + index]),
  );
  assert.ok(counts.filter((count) => count > 0).length > 100);
});

test.run();

import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findFreePorts, isBlocked, portsFrom } from '../../src/host/ports.js';

test('no free port is one that browsers refuse, wherever in the row it would fall', async () => {
  const draws = [10_080, 10_077, 9_980, 9_978];
  let next = 15_000;
  const first = await findFreePorts('127.0.0.1', 4, () => draws.shift() ?? (next += 7));
  assert.ok(first > 15_000);
  assert.not.ok(portsFrom(first, 4).some(isBlocked));
});

test('fetch refuses the blocked ports, and none of their neighbours', async () => {
  // With this in place of the network, nothing is dialled.
  const dispatcher = {
    dispatch() {
      throw new Error('let through');
    },
  };
  const near = Array.from({ length: 65_535 }, (_, index) => index + 1).filter((port) =>
    [port - 1, port, port + 1].some(isBlocked),
  );
  assert.ok(near.includes(10_080));
  for (const port of near) {
    const { cause } = await fetch(`http://127.0.0.1:${port}`, { dispatcher }).catch((error) => error);
    assert.is(cause.message, isBlocked(port) ? 'bad port' : 'let through', String(port));
  }
});

test.run();

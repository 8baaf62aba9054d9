import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readNodeUrl } from '../../src/client/node-url.js';

test('a host and port, with or without a scheme and a path, name a node', () => {
  const typed = ['localhost:7400', '127.0.0.1:7400/', 'https://node.example/stipula/', 'http://[::1]:7400'];
  const read = ['http://localhost:7400', 'http://127.0.0.1:7400', 'https://node.example/stipula', 'http://[::1]:7400'];
  assert.equal(typed.map(readNodeUrl), read);
});

test('a port alone, or part of an IP address, is not taken for some other address', () => {
  const slips = [
    '7400',
    'http://7400',
    '7400/',
    '127.0.1:7400',
    '0x7f.0.0.1',
    '127.0.0.01',
    ':7400',
    '/ip4/127.0.0.1',
    '',
  ];
  assert.equal(slips.filter(readNodeUrl), []);
});

test.run();

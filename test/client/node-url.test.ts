import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { nodeAt, readNodeUrl, splitUrls, whyNotNodeUrl } from '../../src/client/connection/node-url.js';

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

test('a login goes into a header, byte for byte, and not into the URL that is shown', () => {
  const logins = { 'ada:pw': 'ada:pw', 'a@b.org:p@:ß%2F': 'a@b.org:p@:ß/', 'ada:100%': 'ada:100%', token: 'token:' };
  for (const [typed, meant] of Object.entries(logins)) {
    assert.equal(nodeAt(readNodeUrl(`https://${typed}@127.0.0.1:8443/stipula/`)), {
      url: 'https://127.0.0.1:8443/stipula',
      login: { authorization: `Basic ${Buffer.from(meant).toString('base64')}` },
    });
  }
});

test('a malformed URL is refused without its login, and no part of that is taken for a host', () => {
  const logins = ['ada:12/secret', 'ada:12#secret', 'ada:?secret', 'ada:a@b/secret', 'ada:1\\secret'];
  const long = `https://ada:secret${'x'.repeat(99)}@node.example:99999`;
  for (const text of [...logins.map((login) => `https://${login}@node.example`), 'ftp://ada:secret@a', long]) {
    assert.is(readNodeUrl(text), undefined, text);
    assert.not.match(whyNotNodeUrl(text), 'secret');
  }
});

test('a list is split at every comma and space', () => {
  const urls = ['ada:x@a:7400', 'https://ada:1%2C2%203@b', '/ip4/127.0.0.1/tcp/1', 'https://ben:x@c:8443', 'd:7400'];
  for (const gap of [',', ' ', ', ', '\n']) assert.equal(splitUrls(urls.join(gap)), urls);
});

test('a list that could be read as one login is refused whole, and no part of a password is shown', () => {
  const lists = [
    'http://ada:secret@a,bob:secret@b',
    'http://a,bob:secret@b',
    'http://ada:7400,secret@b',
    'ada:1,secret,x@b',
  ];
  for (const list of [...lists, ...lists.map((each) => each.replaceAll(',', ' '))]) {
    assert.equal(splitUrls(list).map(readNodeUrl), [undefined], list);
    assert.not.match(whyNotNodeUrl(list), 'secret');
  }
});

test.run();

import { readFileSync, writeFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { chooseBinding } from '../../src/host/binding.js';
import { systemClock } from '../../src/host/clock.js';
import { NodeFolder } from '../../src/host/folder.js';
import { openLog } from '../../src/host/log.js';
import { givenSettings, ignoredVariables } from '../../src/host/settings.js';
import { developmentGenesis } from '../../src/ledger/development-genesis.js';
import { capture, newFolder, User } from '../support/command.js';

const settings = {
  port: 8000,
  listen: ['::'],
  p2p_port: 8100,
  announce: ['/dns/node.example.org/tcp/1', '/ip6/::1/tcp/2'],
  join: ['http://localhost:7400', '/ip4/127.0.0.1/tcp/7500'],
  discovery: false,
};
const short = {
  listen: ['/ip6/::/tcp/8100'],
  announce: ['node.example.org:1', '[::1]:2'],
  join: ['localhost:7400/', '/ip4/127.0.0.1/tcp/7500'],
};

async function readSaved(text, given?) {
  const folder = new NodeFolder(newFolder());
  writeFileSync(folder.settingsFile, text);
  return folder.readSettings(given);
}

test('flags, the environment and the saved file say the same thing in the same words', async () => {
  const env = Object.fromEntries(
    Object.entries(short).map(([name, list]) => [`STIPULA_${name.toUpperCase()}`, list.join(', ')]),
  );
  assert.equal(givenSettings({ ...short, port: '8000', discovery: false }, {}), settings);
  assert.equal(givenSettings({}, { ...env, STIPULA_PORT: '8000', STIPULA_DISCOVERY: 'no' }), settings);
  assert.equal(await readSaved(JSON.stringify({ ...short, port: 8000, discovery: false })), settings);
  assert.equal(await readSaved(Buffer.from(`\ufeff${JSON.stringify(settings)}\r\n`, 'utf16le')), settings);
});

test('a flag outranks the environment, an absent one says nothing, and an empty one clears a list', () => {
  const env = { STIPULA_P2P_PORT: '1', STIPULA_JOIN: 'a:1', STIPULA_ANNOUNCE: 'b:2', STIPULA_HOST: '' };
  assert.equal(givenSettings({ p2pPort: '2', join: [], announce: [''] }, env), {
    p2p_port: 2,
    join: ['http://a:1'],
    announce: [],
  });
});

const EVERY_FLAG = {
  chainId: 'a'.repeat(64),
  host: '::1',
  port: '1',
  allowOrigin: ['self'],
  allowHost: ['self'],
  listen: ['::1'],
  p2pPort: '2',
  announce: ['a.example:3'],
  join: ['a.example:4'],
  discovery: false,
  snapshot: false,
  rateLimit: false,
  logLevel: 'warn',
  logFormat: 'json',
};

test('a value that is outranked is not judged, whichever setting it is for', async () => {
  for (const [flag, value] of Object.entries(EVERY_FLAG)) {
    const given = givenSettings({ [flag]: value }, {});
    const [name] = Object.keys(given);
    const variable = `STIPULA_${name.toUpperCase()}`;
    assert.throws(() => givenSettings({}, { [variable]: '/?' }), new RegExp(`^${variable} must`));
    assert.equal(givenSettings({ [flag]: value }, { [variable]: '/?' }), given);

    const file = JSON.stringify({ [name]: ['/?'] });
    assert.is((await readSaved(file).catch((error) => error)).code, 'BAD_SETTINGS');
    assert.equal(await readSaved(file, given), {});
    assert.equal(await readSaved(file, givenSettings({}, { [variable]: String(value) })), {});
  }
});

test('the port in an address to listen on outranks, and is outranked, as --p2p-port is', async () => {
  const [listen, twoPorts] = [
    ['127.0.0.1', '::1'],
    ['127.0.0.1:1', '[::1]:2'],
  ];
  assert.equal(givenSettings({ listen: ['[::1]:3'] }, { STIPULA_P2P_PORT: 'x' }), { listen: ['::1'], p2p_port: 3 });
  assert.equal(givenSettings({ p2pPort: '3' }, { STIPULA_LISTEN: twoPorts.join() }), { listen, p2p_port: 3 });
  assert.equal(await readSaved(JSON.stringify({ listen: twoPorts, p2p_port: 4 }), { p2p_port: 3 }), { listen });
});

test('saved peers that are outranked are still there to fall back on', async () => {
  const join = ['/ip4/127.0.0.1/tcp/1'];
  assert.equal(await readSaved(JSON.stringify({ join }), { join: ['http://a:1'] }), { join });
});

test("the address that Kubernetes puts in a port's variable is passed over, with a warning unless it is outranked", () => {
  const env = { STIPULA_PORT: 'tcp://192.0.2.1:7400', STIPULA_P2P_PORT: 'tcp://[2001:db8::1]:7500' };
  assert.equal(givenSettings({}, env), {});
  assert.is(ignoredVariables({}, env).length, 2);
  assert.match(ignoredVariables({ p2p_port: 1 }, env).join(), /^STIPULA_PORT is ignored: .*Kubernetes.* --port$/);
});

test('other commands judge no variable that a flag outranks, and node init none of a running node', async () => {
  const env = {
    STIPULA_NODE: '/?',
    STIPULA_TIMEOUT: '/?',
    STIPULA_DIR: '\0',
    STIPULA_ANNOUNCE: '/?',
    STIPULA_PORT: '/?',
  };
  const flags = ['--node', '127.0.0.1:0', '--timeout', '1', '--dir', newFolder(), '--announce', 'a.example:1'];
  assert.is((await new User(env).json('node', 'init', '--name', 'Rossi', ...flags)).name, 'Rossi');
});

test('sites and names are kept as a browser writes them, and what would match nothing is refused', () => {
  const env = {
    STIPULA_ALLOW_ORIGIN: 'HTTPS://App.Example:443/, http://[::1]:5173,capacitor://localhost',
    STIPULA_ALLOW_HOST: 'Node.Example.:7400 bücher.example ::1',
  };
  assert.equal(givenSettings({}, env), {
    allow_origin: ['https://app.example', 'http://[::1]:5173', 'capacitor://localhost'],
    allow_host: ['node.example', 'xn--bcher-kva.example', '[::1]'],
  });
  for (const origin of ['app.example', 'localhost:5173', 'https://a.example/app', 'https://*.example', 'null'])
    assert.throws(() => givenSettings({ allowOrigin: [origin] }, {}), /^--allow-origin must be a site's scheme/);
  for (const host of ['https://node.example', '*.example', '.example', '7400'])
    assert.throws(() => givenSettings({ allowHost: [host] }, {}), /^--allow-host must be a whole host name/);
});

test('lists of sites that are cleared leave nothing in the file that release 1 would refuse', async () => {
  const folder = new NodeFolder(newFolder());
  await folder.saveSettings({ allow_origin: ['self'], allow_host: ['a.example'] });
  const saved = await folder.readSettings();
  assert.equal(saved, { allow_origin: ['self'], allow_host: ['a.example'] });
  await folder.saveSettings({ ...saved, ...givenSettings({ allowOrigin: [''], allowHost: [''] }, {}) });
  assert.equal(JSON.parse(readFileSync(folder.settingsFile, 'utf8')), { format: 1 });
});

test('a wrong setting is named as it was given', async () => {
  assert.throws(() => givenSettings({ p2pPort: '70000' }, {}), /^--p2p-port must be a port/);
  assert.throws(() => givenSettings({}, { STIPULA_SNAPSHOT: 'maybe' }), /^STIPULA_SNAPSHOT must be true or false/);
  assert.throws(() => givenSettings({ announce: ['0.0.0.0:7500'] }, {}), /^--announce must be a host and port that/);
  assert.throws(() => givenSettings({ announce: ['a.example:70000'] }, {}), /^--announce must/);
  assert.throws(() => givenSettings({ join: ['/ip4/1.2.3/tcp/1'] }, {}), /^--join must be a URL/);
  assert.throws(() => givenSettings({ p2pPort: '1', listen: ['/ip4/127.0.0.1/tcp/2'] }, {}), /one port for peers/);
  assert.match((await readSaved('{"prot": 1}').catch((error) => error)).message, /settings.json .* member "prot"/);
});

test('a port alone is no peer, and an address from the browser is one', () => {
  assert.throws(() => givenSettings({ join: ['7400'] }, {}), /^--join must be a URL .* not "7400"/);
  assert.equal(givenSettings({ join: ['http://localhost:7400/#/instances'] }, {}), { join: ['http://localhost:7400'] });
});

test('--listen takes a host with its port, and --host says that it does not', () => {
  assert.equal(givenSettings({ listen: ['127.0.0.1:8100', '[::1]:8100'] }, {}), {
    listen: ['127.0.0.1', '::1'],
    p2p_port: 8100,
  });
  assert.equal(givenSettings({ listen: ['::1'], host: '::1' }, {}), { host: '::1', listen: ['::1'] });
  for (const host of ['127.0.0.1:8000', '8000']) assert.throws(() => givenSettings({ host }, {}), /without a port/);
});

test('a node that joins on loopback listens on loopback, and leaves port 7400 alone', async () => {
  const genesis = developmentGenesis([], 0);
  const { host, port, listen } = await chooseBinding({ join: ['/ip4/127.0.0.1/tcp/7500'] }, genesis);
  assert.equal([host, listen], ['127.0.0.1', ['127.0.0.1']]);
  assert.is.not(port, 7400);
});

test("a stranger's text reaches neither kind of log as anything but text", () => {
  const text = 'a\n\u001b[2J\u009b\u202e';
  const logged = (log_format) => {
    const stderr = capture();
    openLog({ stdout: capture(), stderr, env: {} }, { log_format }).warn({ reason: text }, text);
    return stderr.read() ?? stderr.text;
  };
  for (const format of ['text', 'json']) assert.match(logged(format), /^[ -~]+\n$/);
  assert.is(JSON.parse(logged('json')).reason, text);
});

test('a timer longer than Node can hold does not run at once', async () => {
  let hasRun = false;
  const cancel = systemClock.after(2 ** 40, () => (hasRun = true));
  await new Promise<void>((resolve) => systemClock.after(20, resolve));
  cancel();
  assert.not.ok(hasRun);
});

test.run();

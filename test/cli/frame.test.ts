import { Readable, Writable } from 'node:stream';
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BENCH_COMMAND } from '../../devnet/bench/command.js';
import { DEVNET_COMMANDS } from '../../devnet/command/commands.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { commandLine } from '../../src/cli/frame/context.js';
import { styled } from '../../src/system/output.js';
import { runProgram } from '../../src/cli/frame/program.js';
import { SeenHeights } from '../../src/cli/session/heights.js';
import { timeFrom } from '../../src/client/describe/wording.js';
import { HaltError } from '../../src/protocol/errors.js';
import { capture, newFolder, User } from '../support/command.js';

const HOSTILE = 'a\u001b[2J\u009b\u202e\u{e0041}\nb';

/** Runs a program whose one command, `try`, is the handler. */
async function trying(handler, words = [], { env = {}, stdout = capture() } = {}) {
  const definition = { name: 'try', summary: 'try', examples: ['try'], load: async () => handler };
  const stderr = capture();
  const status = await runProgram({ '': [definition] }, ['try', ...words], {
    stdin: Readable.from([]),
    stdout,
    stderr,
    env,
  });
  return { status, stdout: stdout.text, stderr: stderr.text };
}

const throwing = (error) => () => Promise.reject(error);
const everyCommand = (definitions, path = []) =>
  definitions.flatMap((each) => [
    { ...each, path: [...path, each.name] },
    ...everyCommand(each.subcommands ?? [], [...path, each.name]),
  ]);

test('wrong usage gives status 2, one JSON value, and where to look', async () => {
  const cases = [
    [['balnce'], /Did you mean balance\?\nSee stipula --help/],
    [['balance'], /account.*\nSee stipula balance --help/],
    [['keys', 'create', 'a', 'b'], /See stipula keys create --help/],
    [['call', 'abcd', 'end'], /--as/],
    [['call', 'abcd', 'offer', 'a', 'bike', '--as', 'alice'], /name=value/],
    [['call', 'abcd', 'pay', 'x=1', 'x=2', '--as', 'alice'], /twice/],
    [['asset', 'issue', 'X', '--supply', '1', '--decimals', '1.5', '--as', 'alice'], /--decimals: "1.5"/],
    [['balance', 'alice', '--timeout', 'soon'], /"soon"/],
    [['balance', 'alice', '--node', 'ftp://127.0.0.1'], /URL/],
    [['asset'], /Name a command/],
    [['merge', '--as', 'alice', '--dry-run', '--out', 'x.json'], /--dry-run.* cannot be used with .*--out/],
    [['list', '--deployed', '--state', 'Paid'], /--deployed.* cannot be used with .*--state/],
    [['watch', '--after', '1-0', '--from', '1'], /cannot be used with/],
    [['show', 'draft.json'], /not a file/],
  ];
  for (const [words, cause] of cases) assert.match((await new User().fails(2, 'USAGE', ...words)).error.message, cause);
});

test('common options stand before or after the name, and outrank the environment', async () => {
  const seen = ({ nodes, home, timeoutMs }) => ({ json: { nodes, home, timeoutMs }, text: [] });
  const env = { STIPULA_NODE: '127.0.0.1:1, 127.0.0.1:2/', STIPULA_HOME: '/a', STIPULA_TIMEOUT: '2m' };
  const read = async (...words) => JSON.parse((await trying(seen, ['--json', ...words], { env })).stdout);
  assert.equal(await read(), { nodes: ['http://127.0.0.1:1', 'http://127.0.0.1:2'], home: '/a', timeoutMs: 120_000 });
  assert.equal(await read('--node', 'https://localhost', '--node=localhost:3', '--home', '/b', '--timeout', '0.5'), {
    nodes: ['https://localhost', 'http://localhost:3'],
    home: '/b',
    timeoutMs: 500,
  });
  assert.equal(JSON.parse(await new User().text('--json', 'keys', 'list')), { keys: [], names: [] });
});

test('with no node the status is 3, and the way out is named', async () => {
  await new User().fails(3, 'NODE_UNREACHABLE', 'balance', 'alice');
  const { stdout, stderr } = await new User().run(['balance', 'alice']);
  assert.is(stdout, '');
  assert.match(stderr, /127\.0\.0\.1:0.*--node URL.*stipula devnet/s);
});

test('only a fault of the command itself comes with a trace', async () => {
  assert.equal(await trying(throwing(new HaltError('HALT', 'Stopped.'))), {
    status: 1,
    stdout: '',
    stderr: 'Error: Stopped.\n',
  });
  assert.is(
    (await new User().run(['compile', 'absent.stipula'])).stderr,
    'Error: Cannot read absent.stipula: there is no such file. Check its name.\n',
  );
  assert.match((await trying(throwing(new TypeError('oops')))).stderr, /fault in stipula.*\n.*oops\n +at /s);
});

test('a reader that goes away causes no error', async () => {
  const stdout = new Writable({
    write: (_chunk, _encoding, done) => done(Object.assign(new Error('EPIPE'), { code: 'EPIPE' })),
  });
  const { status, stderr } = await trying(() => ({ json: 1, text: ['one', 'two'] }), [], { stdout });
  assert.equal([status, stderr], [0, '']);
});

test("a stranger's text reaches the terminal inert, and JSON unchanged", async () => {
  const handler = () => ({ json: HOSTILE, text: [styled('good', HOSTILE)] });
  const inert = String.raw`a\u001b[2J\u009b\u202e\u{e0041}\nb`;
  assert.is((await trying(handler)).stdout, `${inert}\n`);
  assert.is((await trying(handler, [], { stdout: capture(true) })).stdout, `\u001b[32m${inert}\u001b[0m\n`);
  assert.is((await trying(handler, [], { stdout: capture(true), env: { NO_COLOR: '1' } })).stdout, `${inert}\n`);
  const { stdout } = await trying(handler, ['--json']);
  assert.match(stdout, /^[ -~]*\n$/);
  assert.is(JSON.parse(stdout), HOSTILE);
});

test('a suggested command is quoted for the shell, and reaches the same node and home', async () => {
  const handler = (context) => ({ json: null, text: [commandLine(context, 'call', "x=it's $(here)")] });
  const { stdout } = await trying(handler, ['--home', 'my home', '--node', 'localhost:1'], {
    env: { npm_command: 'exec' },
  });
  assert.is(stdout, String.raw`npx stipula call 'x=it'\''s $(here)' --node http://localhost:1 --home 'my home'` + '\n');
});

test('every command has help with examples, and takes each of its examples', async () => {
  const definitions = [...Object.values(COMMANDS).flat(), ...DEVNET_COMMANDS, BENCH_COMMAND];
  const idle = (each) => ({
    ...each,
    load: each.load && (async () => () => undefined),
    subcommands: each.subcommands?.map(idle),
  });
  const run = async (words) => {
    const host = { stdin: Readable.from([]), stdout: capture(), stderr: capture(), env: {} };
    assert.is(
      await runProgram({ '': definitions.map(idle) }, words, host),
      0,
      `${words.join(' ')}: ${host.stderr.text}`,
    );
    return host.stdout.text;
  };
  for (const { path, examples, isDefault } of everyCommand(definitions)) {
    assert.match(
      await run([...path, '--help']),
      `Examples:\n  stipula ${(isDefault ? path.slice(0, -1) : path).join(' ')}`,
    );
    for (const example of examples) await run(example.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g));
  }
});

test('the command starts without loading any package but commander', async () => {
  const { metafile } = await build({
    entryPoints: ['src/main.ts'],
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
    metafile: true,
  });
  const loaded = new Set(['src/main.ts']);
  for (const path of loaded) {
    for (const each of metafile.inputs[path]?.imports ?? [])
      if (each.kind === 'import-statement') loaded.add(each.path);
  }
  const packages = [...loaded].filter((path) => !/^(src\/|devnet\/|node:|\.)/.test(path));
  assert.equal(packages, ['commander']);
});

test("a home's height never goes down, and each chain has its own", () => {
  const home = newFolder();
  for (const height of [9, 12, 10]) new SeenHeights(home).set('aa', height);
  assert.equal([new SeenHeights(home).get('aa'), new SeenHeights(home).get('bb')], [12, undefined]);
});

test('a time is told in its two largest units', () => {
  const told = [400, 59_000, 3_599_999, 7_199_000, 97_200_000, -90_000].map((ms) => timeFrom(0, ms));
  assert.equal(told, [
    'now',
    'in 59 seconds',
    'in 1 hour',
    'in 2 hours',
    'in 1 day 3 hours',
    '1 minute 30 seconds ago',
  ]);
});

test.run();

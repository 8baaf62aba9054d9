// What the command says must not lead a party to pay twice, show a password, or believe more than is proved.
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COMMANDS } from '../../src/cli/commands.js';
import { runProgram } from '../../src/cli/frame/program.js';
import { offersIn } from '../../src/client/describe/record-words.js';
import { signRequest, verifyRecord } from '../../src/client/index.js';
import { capture, newFile, newFolder, User } from '../support/command.js';
import { httpProxy } from '../support/http-proxy.js';
import { bob, failureOf, onNode, serve, WITHOUT_QUORUM } from '../support/served-node.js';
import { until } from '../support/wait.js';

const newPath = () => join(newFolder(), 'file.json');

test(
  'a payment that a proxy passed on before its 429 is named, and a dry run then says where it was applied',
  onNode(async ({ url, client, payment }) => {
    const [user, file] = [new User({ STIPULA_NODE: url }), newPath()];
    const { request_id } = await user.json('call', await payment('5'), 'pay', 'money=5', '--as', 'bob', '--out', file);
    assert.match(await user.text('submit', file, '--dry-run'), 'If it were sent now');
    const proxy = await httpProxy(url, async ({ method, forward }) => {
      const answer = await forward();
      return method === 'POST' ? { status: 429, headers: { 'retry-after': '3600' }, body: '' } : answer;
    });
    assert.is((await user.fails(3, 'RATE_LIMITED', 'submit', file, '--node', proxy.url)).request_id, request_id);
    const { height } = await client.wait(request_id);
    const text = await user.text('submit', file, '--dry-run');
    assert.match(text, `already applied, in block ${height}`);
    assert.not.match(text, 'Nothing was paid');
  }),
);

test(
  'a dry run of a pending request says that it was sent',
  onNode(async ({ url, client, gift }) => {
    const request = gift();
    await client.send(request);
    const { status, stdout } = await new User({ STIPULA_NODE: url }).run([
      'submit',
      newFile('gift.json', JSON.stringify(request)),
      '--dry-run',
    ]);
    assert.is(status, 3);
    assert.match(stdout, 'already sent, and is pending');
  }, WITHOUT_QUORUM),
);

test(
  'a record claims no more of failed calls than it proves, and can be had in format 1',
  onNode(async ({ url, client, chainId, offeredRental }) => {
    const instance = await offeredRental();
    const pay = (amount) => ({ instance, function: 'pay', payments: { money: amount } });
    const { message } = await client.prepareCall({ ...pay('1'), caller: bob.address });
    message.call.payments.money = { amount: '1000000', seals: ['ab'.repeat(32)] };
    await failureOf(client.submit(await signRequest({ message, signatures: [] }, bob)));
    for (const amount of ['11', '12', '12']) await client.call({ ...pay(amount), signer: bob }).catch(() => undefined);
    const record = await client.exportRecord(instance);
    const [invented, tooLittle, tooLate] = record.failed_calls.flatMap(offersIn(record));
    assert.match(
      invented,
      /^Its request named 1000000 as money \(which takes EUR\)\. .* not prove that the caller had it/,
    );
    assert.match(tooLittle, /^It offered 11(\.00)? EUR as money/);
    assert.match(tooLate, /^It offered 12/);
    record.summary.failed_calls.cut_short = [bob.address];
    assert.match((await failureOf(verifyRecord(record, chainId))).message, 'fewer than the limit');

    const user = new User({ STIPULA_NODE: url });
    assert.match(await user.text('export', instance, '--out', newPath()), '--format 1');
    assert.is((await user.json('export', instance, '--out', newPath(), '--format', '1')).format_version, 1);
    assert.is((await failureOf(client.exportRecord(instance, { format: 3 }))).code, 'INVALID_OPTION');
  }),
);

test(
  'a merge that only the seals of an open file allow goes on, with a warning',
  onNode(async ({ url, client }) => {
    const [user, file] = [new User({ STIPULA_NODE: url }), newPath()];
    await client.faucet({ account: bob.address, amount: '5', symbol: 'EUR' });
    await user.json('merge', 'EUR', '--as', 'bob', '--out', file);
    const { status, stderr } = await user.run(['merge', 'EUR', '--as', 'bob']);
    assert.is(status, 0);
    assert.match(stderr, file);
  }),
);

test(
  'no error prints a login from the arguments',
  onNode(async ({ url }) => {
    const user = new User({ STIPULA_NODE: url });
    for (const password of ['Secret', `Secret${'x'.repeat(90)}`, 'a"b, Secret', 'Secret=x']) {
      const typed = url.replace('//', `//ada:${password}@`);
      for (const words of [
        ['balance', typed],
        ['show', typed],
        ['submit', typed],
        ['list', `--timeout=${typed}`],
        ['verify', 'x', '--chain-id', typed],
      ]) {
        for (const form of [[], ['--json']]) {
          const { status, stdout, stderr } = await user.run([...words, ...form]);
          assert.ok(status > 0);
          assert.not.match(stdout + stderr, /secret/i, stdout + stderr);
        }
      }
    }
  }),
);

test('behind a proxy whose node is down, the advice is to wait', async () => {
  for (const status of [500, 502]) {
    const proxy = await httpProxy('http://127.0.0.1', () => ({ status, headers: { 'retry-after': '3600' }, body: '' }));
    for (const command of ['status', 'list']) {
      const { stderr } = await new User().run([command, '--node', proxy.url]);
      assert.match(stderr, "Try again later, or ask the node's operator");
      assert.not.match(stderr, 'devnet');
    }
  }
});

test('a variable is judged only by a command that uses it', async () => {
  for (const env of [{ STIPULA_NODE: 'ftp://127.0.0.1' }, { STIPULA_TIMEOUT: 'soon' }]) {
    await new User(env).text('compile', 'devnet/contracts/payment.stipula');
    await new User(env).fails(2, 'USAGE', 'list');
  }
});

test(
  'watch says when it loses its node, and when that is back',
  onNode(async ({ node, client, gift }) => {
    const [first, stderr] = [await serve(node), capture()];
    const host = {
      stdin: capture(),
      stdout: capture(),
      stderr,
      env: { STIPULA_NODE: first.url, STIPULA_HOME: newFolder() },
    };
    const watching = runProgram(COMMANDS, ['watch', '--count', '1'], host);
    await until('it watches', () => stderr.text.includes('Watching'));
    await first.close();
    await until('it notes the loss', () => stderr.text.includes('Lost the node'));
    const second = await serve(node, { port: Number(new URL(first.url).port) });
    await client.submit(gift());
    assert.is(await watching, 0);
    assert.match(stderr.text, /Lost the node.*\nConnected again/);
    await second.close();
  }),
);

test.run();

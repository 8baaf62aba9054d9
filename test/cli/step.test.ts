import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { newFolder, User } from '../support/command.js';
import { httpProxy } from '../support/http-proxy.js';
import { alice, bob, onNode } from '../support/served-node.js';

const source = `stipula Sale {
  fields item
  agreement (Seller, Buyer) { Seller, Buyer: item } => @Offered
  @Offered Seller: offer(what)[] { what -> item } => @Offered
  @Offered Buyer: buy()[money] (money == 5) { money -o Seller } => @Sold
}`;

async function sale({ client, url }) {
  const { contract_id: contract } = await client.deploy({ source, signer: alice });
  const parties = { Seller: alice.address, Buyer: bob.address };
  const terms = { contract, parties, arguments: { item: 'a bicycle' }, assets: { '*': 'EUR' } };
  const { instance_id: instance } = await client.agree({ ...terms, signers: [alice, bob] });
  const user = new User({ STIPULA_NODE: url });
  const suggestedIn = (text) => text.match(/^ +stipula (call \w+ buy .*)$/m)[1].split(' ');
  const swap = () => client.call({ instance, function: 'offer', arguments: { what: 'a photo' }, signer: alice });
  return { instance, user, suggestedIn, swap, buy: suggestedIn(await user.text('show', instance)) };
}

function assertToldOfSwap({ status, stderr }) {
  assert.is(status, 1);
  for (const part of ['has moved on since step 1', 'Nothing was paid', 'Seller called offer', '"a photo"'])
    assert.match(stderr, part);
}

test(
  'a suggested call does not pay for an offer that has changed since, however it is made',
  onNode(async (world) => {
    const { instance, user, suggestedIn, swap, buy } = await sale(world);
    const [before, after] = [join(newFolder(), 'before.json'), join(newFolder(), 'after.json')];
    await user.json(...buy, '--out', before);
    assert.is(JSON.parse(readFileSync(before, 'utf8')).message.call.step, 1);
    await swap();
    for (const options of [[], ['--dry-run'], ['--out', after]]) assertToldOfSwap(await user.run([...buy, ...options]));
    for (const options of [['--dry-run'], []]) assertToldOfSwap(await user.run(['submit', before, ...options]));
    assert.not.ok(existsSync(after));
    assert.is((await world.client.account(bob.address)).balances.EUR, '1000.00');
    const offered = await user.text('call', instance, 'offer', 'what=a bicycle', '--as', 'alice');
    assert.is(suggestedIn(offered).slice(-2).join(' '), '--step 3');
    assert.is((await user.json(...suggestedIn(offered))).state, 'Sold');
  }),
);

test(
  'the ledger holds the step when the offer changes while the call is on its way',
  onNode(async (world) => {
    const { user, swap, buy } = await sale(world);
    const slow = await httpProxy(world.url, async ({ url, forward }) => {
      if (url.pathname === '/v1/requests') await swap();
      return forward();
    });
    const result = await user.run([...buy, '--node', slow.url]);
    await slow.close();
    assertToldOfSwap(result);
    assert.match(result.stderr, 'is recorded as failed');
  }),
);

test(
  'a step that is still to come is good only for a file, with a warning',
  onNode(async (world) => {
    const { user, swap, buy } = await sale(world);
    const [at, file] = [(step) => [...buy.slice(0, -1), step], join(newFolder(), 'later.json')];
    assert.match((await user.fails(1, 'STALE_STEP', ...at('2'))).error.message, 'has not reached');
    for (const step of ['1.5', 'two', '']) await user.fails(2, 'USAGE', ...at(step));
    assert.match((await user.run([...at('2'), '--out', file])).stderr, 'The instance is at step 1.');
    await swap();
    assert.is((await user.json('submit', file)).state, 'Sold');
  }),
);

test.run();

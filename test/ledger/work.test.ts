// Work that grows with a contract must fill a block, also where a request fails. A leader that takes seconds to make a
// block gets no votes for it, and the next leader would make the same one.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DEFAULT_CHAIN_LIMITS } from '../../src/protocol/blocks/genesis.js';
import { alice, localChain } from '../support/local-chain.js';

const ASSETS = 500;
const eachAsset = (line) => Array.from({ length: ASSETS }, (_, index) => line(`a${index}`)).join('\n');
const withAssets = (rest) => `fn agreement A S\nglobal:\n${eachAsset((name) => `GINST asset ${name}`)}\n${rest}`;

async function chainWith(block_work, bytecodes) {
  const local = await localChain({ protocol_version: 1, limits: { ...DEFAULT_CHAIN_LIMITS, block_work } });
  const agreements = [];
  for (const bytecode of bytecodes) {
    const code = { bytecode, source: null, time_unit: 's', interface: null };
    const [{ contract_id }] = await local.commit([
      local.request({ deploy: { deployer: alice.address, code } }, [alice]),
    ]);
    agreements.push((assets = { '*': 'EUR' }) =>
      local.request({ agreement: { contract_id, parties: { A: alice.address }, assets } }, [alice]),
    );
  }
  return { local, agreements };
}

test('an agreement that fails still pays for each asset of its contract', async () => {
  const { local, agreements } = await chainWith(100_000, [withAssets('start:\nRAISE NO\nHALT')]);
  for (const assets of [{ '*': 'EUR' }, { misspelt: 'EUR' }]) {
    const { entries } = local.build(Array.from({ length: 10 }, () => agreements[0](assets)));
    assert.equal(
      entries.map(({ entry }) => entry.status),
      Array(4).fill('failed'),
    );
  }
});

test('a call that fails still pays for each asset of its contract', async () => {
  const joined = eachAsset((name) => `GLOAD ${name}\nGLOAD a0\nMOVE`);
  const { local, agreements } = await chainWith(40_000, [
    withAssets(`start:\nHALT\nfn T A f T\nstart:\n${joined}\nHALT`),
  ]);
  const [{ instance_id }] = await local.commit([agreements[0]()]);
  const { requests } = local.build(Array.from({ length: 40 }, () => local.call(instance_id, alice, 'f')));
  assert.ok(requests.length > 1 && requests.length < 20_000 / ASSETS / 2, String(requests.length));
});

test('loading a contract costs a step for each character of its bytecode', async () => {
  const bytecodes = ['S', 'T', 'U'].map((state) => `fn agreement A ${state}\nstart:\n${'OR\n'.repeat(2_000)}HALT`);
  const { local, agreements } = await chainWith(10_000, bytecodes);
  assert.is(local.build(agreements.map((agreement) => agreement())).requests.length, 2);
});

test.run();

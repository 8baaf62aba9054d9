// A chain of signed requests and certified blocks on one store, with no network or consensus.
import { readFileSync } from 'node:fs';
import { compile } from '../../src/language/compile.js';
import { developmentGenesis } from '../../src/ledger/development-genesis.js';
import { sealsOf } from '../../src/ledger/records.js';
import { Chain } from '../../src/node/chain.js';
import { sodiumKey } from '../../src/node/sodium.js';
import { addressOf } from '../../src/protocol/keys/address.js';
import { blockHash, voteHash } from '../../src/protocol/blocks/block.js';
import { codeAlone } from '../../src/protocol/requests/contract.js';
import { developmentSecretKey } from '../../src/protocol/keys/development-keys.js';
import { sha256 } from '../../src/protocol/encoding/hash.js';
import { readRequest } from '../../src/protocol/requests/request-checks.js';
import { signMessage } from '../../src/protocol/requests/request.js';
import { Store } from '../../src/storage/store.js';
import { memoryDisk } from './memory-disk.js';

export const START_MS = Date.UTC(2027, 0, 1);

const withAddress = (key) => ({ ...key, address: addressOf(key.publicKey) });
export const keyNamed = (name: string) => withAddress(sodiumKey(sha256(name)));
export const [alice, bob, carol] = (['alice', 'bob', 'carol'] as const).map((name) =>
  withAddress(sodiumKey(developmentSecretKey(name))),
);
export const validatorKeys = ['v0', 'v1', 'v2', 'v3'].map(keyNamed);
export const validators = validatorKeys.map((key, index) => ({ name: `v${index}`, public_key: key.publicKey }));

export function codeFrom(source: string) {
  const result = compile(source);
  if (!result.ok) throw new Error(JSON.stringify(result.diagnostics));
  return codeAlone(result.artifact);
}

export const exampleCode = (name: string) => codeFrom(readFileSync(`devnet/contracts/${name}.stipula`, 'utf8'));

export function certify(header, keys = validatorKeys) {
  const vote = { height: header.height, round: 0, block_hash: blockHash(header) };
  const hash = voteHash(header.chain_id, { type: 'precommit', ...vote });
  return { ...vote, signatures: keys.map((key) => ({ public_key: key.publicKey, signature: key.sign(hash) })) };
}

export async function localChain(genesisChanges = {}, disk = memoryDisk()) {
  const genesis = { ...developmentGenesis(validators, START_MS), ...genesisChanges };
  const store = await Store.open(disk, genesis);
  const chain = new Chain(store);
  let nonce = 0;
  const local = {
    genesis,
    disk,
    store,
    chain,
    timeMs: START_MS,
    request(action, keys = [], members = {}) {
      const message = {
        chain_id: store.chainId,
        nonce: `${store.head.height}-${nonce++}`,
        expires: local.timeMs + 60_000,
      };
      return readRequest(signMessage({ ...message, ...members, ...action }, keys));
    },
    build: (requests = []) =>
      chain.build(requests, local.timeMs, chain.validators[0].public_key, { waiting: requests }),
    /** Commits a block and returns its entries: none where there was nothing to do. */
    async commit(requests = []) {
      const block = local.build(requests);
      if (block) await chain.commit(block, certify(block.header));
      return block?.entries.map(({ entry }) => entry) ?? [];
    },
    send: async (action, keys = []) =>
      (await local.commit([local.request(action, keys)])).findLast((entry) => entry.request_id),
    sealIds: (key, symbol = 'EUR') =>
      sealsOf(store.state, key.address)
        .filter(({ asset }) => asset === symbol)
        .map(({ id }) => id),
    /** Deploys the rental example. */
    deployRental: async () =>
      (await local.send({ deploy: { deployer: alice.address, code: exampleCode('rental') } }, [alice])).contract_id,
    rentalAgreement: (contract_id, renter = bob) =>
      local.request(
        {
          agreement: {
            contract_id,
            parties: { Owner: alice.address, Renter: renter.address },
            arguments: { price: '12', period: '1h' },
            assets: { '*': 'EUR' },
          },
        },
        [alice, renter],
      ),
    call: (id, key, name, members = {}) =>
      local.request({ call: { contract_instance_id: id, function: name, caller: key.address, ...members } }, [key]),
  };
  return local;
}

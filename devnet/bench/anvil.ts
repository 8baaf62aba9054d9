// anvil is one Ethereum node in memory: it checks signatures and runs a contract, with no consensus and no disk.
import { secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { findFreePorts } from '../../src/host/ports.js';
import { LOOPBACK } from '../../src/network/addresses.js';
import { versionOf, withProcesses } from './child-processes.js';
import { rounded, timeMs } from './figures.js';
import { benchFailure } from './error-codes.js';
import { http } from './http.js';
import { IN_FLIGHT, inBatches } from './testbed.js';
import { waitFor } from './wait.js';

const CHAIN_ID = 31_337;
const CONTRACT = 'c0'.repeat(20);
/** Adds one to the caller's counter and logs the call: CALLER SLOAD 1 ADD CALLER SSTORE CALLER 0 0 LOG1 STOP. */
const COUNTER = '0x335460010133553360006000a100';

/** Ethereum's RLP, on hex. */
function rlp(item: string | string[]): string {
  const payload = typeof item === 'string' ? item : item.map(rlp).join('');
  if (typeof item === 'string' && item.length === 2 && item < '80') return item;
  const [base, length] = [typeof item === 'string' ? 0x80 : 0xc0, payload.length / 2];
  const head = length < 56 ? integer(base + length) : integer(base + 55 + integer(length).length / 2) + integer(length);
  return head + payload;
}

function integer(value: number | bigint): string {
  const digits = value > 0 ? value.toString(16) : '';
  return digits.length % 2 === 0 ? digits : `0${digits}`;
}

/** A legacy transaction under EIP-155. */
function signCall(secret: Uint8Array, nonce: number): string {
  const fields = [integer(nonce), integer(2e9), integer(60_000), CONTRACT, '', ''];
  const digest = keccak_256(Buffer.from(rlp([...fields, integer(CHAIN_ID), '', '']), 'hex'));
  const signature = secp256k1.sign(digest, secret, { prehash: false, format: 'recovered' });
  const { r, s, recovery = 0 } = secp256k1.Signature.fromBytes(signature, 'recovered');
  return `0x${rlp([...fields, integer(2 * CHAIN_ID + 35 + recovery), integer(r), integer(s)])}`;
}

function addressOfSecret(secret: Uint8Array): string {
  return `0x${Buffer.from(keccak_256(secp256k1.getPublicKey(secret, false).subarray(1)).subarray(12)).toString('hex')}`;
}

async function rpc<T>(url: string, method: string, calls: unknown[][]): Promise<T[]> {
  const body = JSON.stringify(calls.map((params, id) => ({ jsonrpc: '2.0', id, method, params })));
  const answers = await http<{ result: T; error?: unknown }[]>(url, body);
  const failed = answers.find(({ error }) => error);
  if (failed) throw benchFailure(`anvil refused ${method}: ${JSON.stringify(failed.error)}`);
  return answers.map(({ result }) => result);
}

/** As many accounts, clients and calls a batch as our own load, but no client waits for a block. Null without anvil. */
export async function measureAnvil(calls: number): Promise<{ version: string; requests_per_second: number } | null> {
  const version = versionOf('anvil');
  if (version === undefined) return null;
  const secrets = Array.from({ length: Math.min(IN_FLIGHT, calls) }, () => secp256k1.utils.randomSecretKey());
  const rounds = Math.ceil(calls / secrets.length);
  const clients = inBatches(secrets).map((group) =>
    Array.from({ length: rounds }, (_, nonce) => group.map((secret) => [signCall(secret, nonce)])),
  );
  const addresses = secrets.map(addressOfSecret);
  const port = await findFreePorts(LOOPBACK);
  const url = `http://${LOOPBACK}:${port}`;
  const flags = [
    `--host=${LOOPBACK}`,
    `--port=${port}`,
    '--block-time=0.1',
    '--disable-block-gas-limit',
    '--base-fee=0',
    '--quiet',
  ];

  return withProcesses([['anvil', ...flags]], async () => {
    await waitFor('anvil', () => rpc(url, 'anvil_setCode', [[`0x${CONTRACT}`, COUNTER]]));
    await rpc(
      url,
      'anvil_setBalance',
      addresses.map((address) => [address, `0x${'f'.repeat(20)}`]),
    );
    const elapsedMs = await timeMs(async () => {
      await Promise.all(
        clients.map(async (batches) => {
          for (const batch of batches) await rpc(url, 'eth_sendRawTransaction', batch);
        }),
      );
      const isMined = async (): Promise<boolean> =>
        (await rpc<{ pending: string }>(url, 'txpool_status', [[]])).every(({ pending }) => Number(pending) === 0);
      await waitFor('anvil to mine', isMined, 300_000);
    });
    const counters = await rpc<string>(
      url,
      'eth_getStorageAt',
      addresses.map((address) => [`0x${CONTRACT}`, address, 'latest']),
    );
    if (counters.some((counter) => Number(counter) !== rounds)) throw benchFailure('anvil did not apply every call.');
    return { version, requests_per_second: rounded((1000 * rounds * secrets.length) / elapsedMs) };
  });
}

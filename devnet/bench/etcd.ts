// etcd agrees on a write among three nodes and syncs it, but checks no signature and survives only crashes.
import { join } from 'node:path';
import { findFreePorts, P2P_OFFSET } from '../../src/host/ports.js';
import { LOOPBACK } from '../../src/network/addresses.js';
import { versionOf, withFolder, withProcesses } from './child-processes.js';
import { timeEach, type Latency } from './figures.js';
import { http } from './http.js';
import { waitFor } from './wait.js';

const MEMBERS = [0, 1, 2];

/** One client puts 300 bytes through each member's JSON gateway in turn. Null where etcd is not installed. */
export async function measureEtcd(puts: number): Promise<(Latency & { version: string }) | null> {
  const version = versionOf('etcd');
  if (version === undefined) return null;
  const port = await findFreePorts(LOOPBACK, MEMBERS.length);
  const clientUrl = (member: number): string => `http://${LOOPBACK}:${port + (member % MEMBERS.length)}`;
  const peerUrl = (member: number): string => `http://${LOOPBACK}:${port + P2P_OFFSET + member}`;
  const command = (folder: string, member: number): [string, ...string[]] => [
    'etcd',
    `--name=m${member}`,
    `--data-dir=${join(folder, String(member))}`,
    `--listen-client-urls=${clientUrl(member)}`,
    `--advertise-client-urls=${clientUrl(member)}`,
    `--listen-peer-urls=${peerUrl(member)}`,
    `--initial-advertise-peer-urls=${peerUrl(member)}`,
    `--initial-cluster=${MEMBERS.map((each) => `m${each}=${peerUrl(each)}`).join(',')}`,
  ];
  const put = (turn: number): Promise<unknown> =>
    http(`${clientUrl(turn)}/v3/kv/put`, JSON.stringify({ key: btoa(`key-${turn}`), value: btoa('x'.repeat(300)) }));

  return withFolder((folder) =>
    withProcesses(
      MEMBERS.map((member) => command(folder, member)),
      async () => {
        await waitFor('etcd', () => Promise.all(MEMBERS.map(put)));
        const runs = Array.from({ length: 2 * puts }, (_, turn) => () => put(turn));
        return { version, ...(await timeEach(runs, puts)) };
      },
    ),
  );
}

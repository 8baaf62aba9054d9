// Puts a node together from real parts: LevelDB, libp2p, the system's clock and the HTTP server.
import { existsSync } from 'node:fs';
import { startApi } from '../../../api/server.js';
import { readPeerAddress } from '../../../network/addresses.js';
import { listenError } from '../../../network/error-codes.js';
import { Libp2pNetwork } from '../../../network/libp2p-network.js';
import { StipulaNode } from '../../../node/node.js';
import type { Log } from '../../../node/ports.js';
import { sodiumKey, sodiumVerify } from '../../../node/sodium.js';
import { messageOf } from '../../../protocol/errors.js';
import type { Genesis } from '../../../protocol/genesis.js';
import type { SecretKey } from '../../../protocol/keys.js';
import type { Disk } from '../../../storage/disk.js';
import { openLevelDisk } from '../../../storage/level-disk.js';
import { Store, storedGenesis } from '../../../storage/store.js';
import { writeJsonFile } from '../../files.js';
import { isSystemError } from '../../frame/failure.js';
import { readGenesisFile } from '../genesis-file.js';
import { chooseBinding, type Binding } from './binding.js';
import { systemClock } from './clock.js';
import type { NodeFolder } from './folder.js';
import { claimOf, settleChain, type Claim } from './joining.js';
import { placeOf, type Settings } from './settings.js';

export interface Plan {
  folder: NodeFolder;
  saved: Settings;
  /** By flags and the environment. */
  given: Settings;
  genesisFile: string | undefined;
  log: Log;
}

/** Takes what must be closed. The last that was given is closed first. */
export type Defer = (close: () => Promise<void>) => void;

export interface RunningNode {
  node: StipulaNode;
  url: string;
  p2p: string[];
}

/** All that can be refused is checked before the folder gets a chain, and settings are saved only once they work. */
export async function assembleNode(plan: Plan, defer: Defer): Promise<RunningNode> {
  const { folder, saved, given, log } = plan;
  await folder.create();
  const disk = await openLevelDisk(folder.data);
  let store: Store | undefined = undefined;
  defer(() => (store ?? disk).close());

  const { genesis, join } = await settleChain(await claimsOf(plan, disk), { ...saved, ...given }, saved, log);
  const settings = { ...saved, ...given, join, ...(await chooseBinding({ ...saved, ...given, join }, genesis)) };
  if (storedGenesis(disk) && !existsSync(folder.keyFile)) log.warn({}, 'The folder has no key, so a new one is made');
  const nodeKey = await folder.readOrMakeKey();
  store = await Store.open(disk, genesis);
  if (!existsSync(folder.genesisFile)) await writeJsonFile(folder.genesisFile, genesis);

  const network = await createNetwork(plan, settings, genesis, nodeKey);
  const ports = { store, network, log, clock: systemClock, verify: sodiumVerify, key: sodiumKey(nodeKey) };
  const node = new StipulaNode(ports, { snapshotSync: settings.snapshot });
  await node.start();
  defer(() => node.stop());

  const { host, port, rate_limit: rateLimit = !genesis.development } = settings;
  const api = await startApi({ node, host, port, log, rateLimit, p2pAddresses: () => network.addresses() }).catch(
    (error: unknown) => {
      throw isSystemError(error) ? listenError(`Port ${port} of ${host}`, '--port', error.message) : error;
    },
  );
  defer(() => api.close());
  await folder.saveSettings({ ...settings, chain_id: store.chainId });
  return { node, url: api.url, p2p: network.addresses() };
}

async function claimsOf({ folder, saved, given, genesisFile }: Plan, disk: Disk): Promise<Claim[]> {
  const pin = (source: string, chainId: string | undefined): Claim[] => (chainId ? [{ source, chainId }] : []);
  return [
    ...claimOf(`The folder ${folder.path}`, storedGenesis(disk) ?? (await folder.readGenesis())),
    ...pin(`The file ${folder.settingsFile}`, saved.chain_id),
    ...pin('The option --chain-id', given.chain_id),
    ...claimOf(`The file ${genesisFile}`, genesisFile === undefined ? undefined : await readGenesisFile(genesisFile)),
  ];
}

async function createNetwork(
  { folder, log }: Plan,
  { listen, p2p_port, announce, join = [], discovery = true }: Settings & Binding,
  genesis: Genesis,
  nodeKey: SecretKey,
): Promise<Libp2pNetwork> {
  const founders = discovery ? genesis.peers.filter((address) => readPeerAddress(address)) : [];
  return Libp2pNetwork.create({
    genesis,
    nodeKey,
    log,
    listen: listen.map((host) => placeOf(host, p2p_port)),
    announce,
    discovery,
    peers: [...join, ...founders],
    remembered: await folder.readPeers(),
    onRemember(addresses) {
      writeJsonFile(folder.peersFile, addresses).catch((error: unknown) => log.warn({}, messageOf(error)));
    },
  });
}

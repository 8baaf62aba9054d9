// Puts a node together from real parts: LevelDB, libp2p, the system's clock and the HTTP server.
import { existsSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { startApi } from '../api/server.js';
import { placeOf, readPeerAddress } from '../network/addresses.js';
import { listenError } from '../network/error-codes.js';
import { peerIdOf } from '../network/identity.js';
import { Libp2pNetwork } from '../network/libp2p-network.js';
import { Chain } from '../node/chain.js';
import { ForkError } from '../node/fork.js';
import { StipulaNode } from '../node/node.js';
import { sodiumFailure, sodiumKey } from '../node/sodium.js';
import { messageOf, type HaltError } from '../protocol/errors.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import type { SecretKey } from '../protocol/keys/keys.js';
import { MIGRATING } from '../storage/format-1.js';
import { openLevelDisk } from '../storage/level-disk.js';
import { Store, storedGenesis } from '../storage/store.js';
import { isSystemError } from '../system/error-codes.js';
import { writeJsonFile } from '../system/files.js';
import { readGenesisFile } from './genesis-file.js';
import { chooseBinding, type Binding } from './binding.js';
import { systemClock } from './clock.js';
import { checkForkIsSettled, saveFork } from './fork-file.js';
import { claimOf, settleChain, type Claim } from './joining.js';
import type { Opened, Plan } from './plan.js';
import { blockedPortFact, isBlocked } from './ports.js';
import type { Settings } from './settings.js';
import { SignatureThreads } from './signature-threads.js';

/** What `stipula node --json` prints once it serves. */
export interface NodeReport {
  chain_id: string;
  url: string;
  p2p: string[];
  public_key: string;
  validator: boolean;
  height: number;
  dir: string;
  pid: number;
}

export interface AssembledNode {
  chainName: string;
  report: NodeReport;
  /** Resolves if the node cannot go on. */
  halted: Promise<HaltError>;
}

/** An empty folder on an older chain may be one that was restored from its key alone. */
const FOUNDING_MS = 600_000;

const WITHOUT_SODIUM =
  'libsodium (sodium-native) did not load, so signatures fall back to JavaScript: the same rule, but much slower';

/** All that can be refused is checked before the folder gets a chain, and settings are saved only once they work. */
export async function assembleNode(plan: Plan, opened: Opened): Promise<AssembledNode> {
  const { folder, saved, given, log } = plan;
  let disk = (await folder.hasData()) ? await openLevelDisk(folder.data) : undefined;
  opened.add(async () => disk?.close());
  const stored = disk && storedGenesis(disk);
  const { genesis, join } = await settleChain(await claimsOf(plan, stored), { ...saved, ...given }, saved, log);
  const chosen = { ...saved, ...given, join };
  const settings = { ...chosen, ...(await chooseBinding(chosen, genesis)) };
  if (isBlocked(settings.port)) log.warn({}, `${blockedPortFact(settings.port)} Choose another with --port`);
  if (sodiumFailure) log.warn({ reason: sodiumFailure }, WITHOUT_SODIUM);

  await folder.create();
  disk ??= await openLevelDisk(folder.data);
  if (stored && !existsSync(folder.keyFile)) log.warn({}, 'The folder has no key, so a new one is made');
  const nodeKey = await folder.readOrMakeKey();
  const store = await Store.open(disk, genesis, {
    onMigration: (height, of_height) => log.info({ height, of_height }, MIGRATING),
  });
  opened.add(() => store.close());
  const key = sodiumKey(nodeKey);
  if (new Chain(store).isValidator(key.publicKey)) await checkForkIsSettled(folder, store);
  const hasRunBefore = existsSync(folder.genesisFile);
  if (!hasRunBefore) await writeJsonFile(folder.genesisFile, genesis);

  const remembered = settings.discovery === false ? [] : await folder.readPeers();
  const network = await createNetwork(plan, settings, genesis, nodeKey, remembered);
  const known = [...(join ?? []), ...remembered].flatMap((address) => readPeerAddress(address)?.peer ?? []);
  const threads = new SignatureThreads((err) =>
    log.warn({ err }, 'A thread for signatures has ended, so the node is slower'),
  );
  opened.add(() => threads.stop());
  const { verify, verifyAhead } = threads;
  const node = new StipulaNode(
    { store, network, log, clock: systemClock, verify, verifyAhead, key },
    {
      snapshotSync: settings.snapshot,
      knownPeers: [...new Set(known)].filter((peer) => peer !== network.self),
      isFounding: !stored && !hasRunBefore && Date.now() - genesis.time < FOUNDING_MS,
    },
  );
  await node.start();
  opened.add(() => node.stop());
  const halt = await Promise.race([node.halted, nextTurn()]);
  if (halt) throw halt;

  const { host, port, rate_limit: rateLimit = !genesis.development } = settings;
  const allowed = { origins: settings.allow_origin, hosts: settings.allow_host };
  const p2pAddresses = (): string[] => network.addresses();
  const api = await startApi({ node, host, port, log, rateLimit, allowed, p2pAddresses }).catch((error: unknown) => {
    throw isSystemError(error) ? listenError(`Port ${port} of ${host}`, '--port', error.message) : error;
  });
  opened.add(() => api.close());
  // Where it listens by default follows from its addresses, and must change when they do.
  await folder.saveSettings({ ...settings, listen: chosen.listen, chain_id: store.chainId });
  const { name, chain_id, public_key, validator, height } = node.status();
  const place = { url: api.url, p2p: p2pAddresses() };
  return {
    chainName: name,
    report: { chain_id, ...place, public_key, validator, height, dir: folder.path, pid: process.pid },
    halted: node.halted.then((error) => (error instanceof ForkError ? saveFork(folder, error.fork) : error)),
  };
}

async function claimsOf({ folder, saved, given, genesisFile }: Plan, stored: Genesis | undefined): Promise<Claim[]> {
  const pin = (source: string, chainId: string | undefined): Claim[] => (chainId ? [{ source, chainId }] : []);
  return [
    ...claimOf(`The folder ${folder.path}`, stored ?? (await folder.readGenesis())),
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
  remembered: string[],
): Promise<Libp2pNetwork> {
  const self = peerIdOf(nodeKey);
  const founders = discovery ? genesis.peers.flatMap((address) => readPeerAddress(address) ?? []) : [];
  // Without their peer ids, since the genesis outlives a founder's key.
  const places = founders.filter(({ peer }) => peer !== self).map(({ place }) => place);
  return Libp2pNetwork.create({
    genesis,
    nodeKey,
    log,
    listen: listen.map((host) => placeOf(host, p2p_port)),
    announce,
    discovery,
    peers: [...join, ...places],
    remembered,
    onRemember(addresses) {
      writeJsonFile(folder.peersFile, addresses).catch((error: unknown) => log.warn({}, messageOf(error)));
    },
  });
}

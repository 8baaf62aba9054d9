import { isLoopback, LOOPBACK, portOf } from '../network/addresses.js';
import type { Genesis } from '../protocol/blocks/genesis.js';
import { inputError } from '../system/error-codes.js';
import { checkPort, DEFAULT_PORT, findFreePorts, isFree, P2P_OFFSET } from './ports.js';
import type { Settings } from './settings.js';

export type Binding = Required<Pick<Settings, 'host' | 'port' | 'listen' | 'p2p_port'>>;

/** Fills in what the settings leave open, and makes sure that the ports can be had. Port 0 means any free one. */
export async function chooseBinding(settings: Settings, genesis: Genesis): Promise<Binding> {
  const { host = LOOPBACK, join = [], announce = [] } = settings;
  const listen = settings.listen?.length ? settings.listen : defaultListen(settings, genesis);
  const [p2pHost = LOOPBACK] = listen;
  // 7400 is left to the devnet or node that is joined on this machine, even while that is down.
  const mustYield = join.length > 0 && (join.every(isLoopback) || !(await isFree(host, DEFAULT_PORT)));
  const port = (settings.port ?? (mustYield ? 0 : DEFAULT_PORT)) || (await findFreePorts(host));
  const usual = (await isFree(p2pHost, port + P2P_OFFSET)) ? port + P2P_OFFSET : 0;
  const p2pPort = (settings.p2p_port ?? announce.map(portOf)[0] ?? usual) || (await findFreePorts(p2pHost));
  if (p2pPort === port) throw inputError('USAGE', `Port ${port} cannot serve both HTTP and peers. Change --port.`);
  await checkPort(host, port, '--port');
  for (const address of listen) await checkPort(address, p2pPort, '--p2p-port');
  return { host, port, listen, p2p_port: p2pPort };
}

/** Loopback alone, unless something says that the network reaches beyond this machine. */
function defaultListen({ announce = [], join = [] }: Settings, genesis: Genesis): string[] {
  const telling = [announce, join, genesis.peers].find((addresses) => addresses.length > 0) ?? [];
  const hasIpv6 = telling.some((address) => /^\/(ip6|dns6)\//.test(address));
  const isLocal = telling.length > 0 ? telling.every(isLoopback) : genesis.development;
  if (isLocal) return hasIpv6 ? [LOOPBACK, '::1'] : [LOOPBACK];
  return hasIpv6 ? ['0.0.0.0', '::'] : ['0.0.0.0'];
}

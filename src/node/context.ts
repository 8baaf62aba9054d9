import type { Trust } from '../protocol/blocks/certificates.js';
import type { Chain } from './chain.js';
import type { SteadyClock } from './heartbeats/steady-clock.js';
import type { News } from './life/news.js';
import type { Lifetime } from './lifetime.js';
import type { NodePorts } from './ports.js';

/** What every part of a node is given. */
export interface Context extends NodePorts {
  clock: SteadyClock;
  chain: Chain;
  life: Lifetime;
  tell: (news: News) => void;
}

/** Those whose signatures count for the next block. */
export function trustOf({ store, chain, verify }: Context): Trust {
  return { chainId: store.chainId, validators: chain.validators, verify };
}

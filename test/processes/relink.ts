import type { RealNode } from '../support/nodes.js';

/** Restarts a stopped node so that it dials these addresses and no other. They must be up, or it keeps its old ones too. */
export function relink(node: RealNode, ...addresses: string[]) {
  return node.start(['--no-discovery', ...(addresses.length > 0 ? addresses : ['']).flatMap((it) => ['--join', it])]);
}

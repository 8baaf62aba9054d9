import { createClient } from '../src/client/client.js';
import { keySigner } from '../src/client/signer.js';
import { NodeFolder } from '../src/host/folder.js';
import { PROTOCOL_VERSION } from '../src/protocol/blocks/genesis.js';
import { AT_ONCE } from '../src/protocol/rules.js';

/** Moves a running devnet to the newest protocol version, with its validators' own keys. Gives the version that it had. */
export async function upgradeDevnet(nodes: { url: string; dir: string }[]): Promise<number> {
  const client = createClient({ nodes: nodes.map(({ url }) => url) });
  const { protocol_version: before } = await client.status();
  if (before >= PROTOCOL_VERSION) return before;
  const signers = await Promise.all(nodes.map(async ({ dir }) => keySigner(await new NodeFolder(dir).readKey())));
  const changes = { upgrade: { protocol_version: PROTOCOL_VERSION, height: AT_ONCE } };
  await client.govern({ changes, signers });
  // This one changes nothing. Its block is the first under the new version, which an idle chain would not make.
  await client.govern({ changes, signers });
  return before;
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { formatPeerAddress, parsePeerAddress } from '../../../network/addresses.js';
import { peerIdOf } from '../../../network/identity.js';
import { sodiumKey } from '../../../node/sodium.js';
import { LIMITS } from '../../../protocol/limits.js';
import { writeJsonFile } from '../../../system/files.js';
import type { Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { indented, styled } from '../../../system/output.js';
import { table } from '../../frame/table.js';
import { describeNode, readDescription } from '../description.js';
import { parseName } from '../names.js';
import { NodeFolder } from '../../../host/folder.js';
import { givenSettings } from '../../../host/settings.js';

export async function initNode(context: Context, input: { dir?: string; name: string; out?: string }): Promise<Result> {
  const folder = await NodeFolder.named(input, context.host.env);
  const name = parseName(input.name, LIMITS.validatorNameLength);
  const given = givenSettings(input, context.host.env, ['announce']);
  const saved = await folder.readSettings(given);
  const announce = given.announce ?? saved.announce ?? [];
  const hadKey = existsSync(folder.keyFile);
  await folder.create();
  const nodeKey = await folder.readOrMakeKey();
  const peer = peerIdOf(nodeKey);
  const p2p = announce.map((address) => formatPeerAddress({ ...parsePeerAddress(address), peer }));
  const description = describeNode(name, p2p, sodiumKey(nodeKey));

  const file = input.out ?? join(folder.path, 'description.json');
  const earlier = await readDescription(file).catch(() => undefined);
  await writeJsonFile(file, description, { mustBeNew: earlier?.public_key !== description.public_key });
  await folder.saveSettings({ ...saved, announce });
  const facts = [
    ['Name', name],
    ['Public key', description.public_key],
    ...p2p.map((address) => ['Reached at', address]),
  ];
  const noAddress =
    'It names no address (--announce), so this node must be started with --join, or be joined by others.';
  return {
    json: { ...description, file, dir: folder.path },
    text: [
      `${hadKey ? 'Kept' : 'Made'} the node's key in ${folder.keyFile}. Back it up, and give it to nobody.`,
      ['Wrote ', styled('strong', file), ', which is public. Send it to whoever writes the genesis or proposes you.'],
      ...indented(table(facts)),
      ...(p2p.length === 0 ? [styled('warning', noAddress)] : []),
    ],
  };
}

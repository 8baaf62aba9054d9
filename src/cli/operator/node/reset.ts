import { rename, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { HaltError, messageOf } from '../../../protocol/errors.js';
import type { Genesis } from '../../../protocol/blocks/genesis.js';
import { readMark } from '../../../storage/high-water-mark.js';
import { openLevelDisk } from '../../../storage/level-disk.js';
import { salvageLocalRecords, VOTE_RECORDS } from '../../../storage/local-records.js';
import { Store, storedGenesis } from '../../../storage/store.js';
import { commandLine, elsewhere, type Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { operatorError } from '../../../host/error-codes.js';
import { NodeFolder } from '../../../host/folder.js';
import { readFork } from '../../../host/fork-file.js';

const NO_DAMAGE = new Set(['FOLDER_IN_USE', 'NEWER_FORMAT', 'DISK_FULL']);

export async function resetNode(context: Context, input: { dir?: string; forgetVotes?: boolean }): Promise<Result> {
  const folder = await NodeFolder.named(input, context.host.env);
  await folder.checkHasData();
  const genesis = await folder.readGenesis();
  if (!genesis)
    throw operatorError('NO_CHAIN', `${folder.genesisFile} is missing. Copy it from another of the chain's nodes.`);
  const records = await readLocalRecords(folder).catch((error: unknown) => {
    if (error instanceof HaltError && NO_DAMAGE.has(error.code)) throw error;
    if (input.forgetVotes) return undefined;
    throw operatorError(
      'VOTES_UNREADABLE',
      `${messageOf(error)}\nWithout its record of votes, a validator could vote twice in one round. ` +
        'Wait until the others have committed a block since this node stopped, then add --forget-votes.',
    );
  });

  // After a fork this node's side is given up. Its votes and its height would keep it waiting for blocks that never come.
  const fork = await readFork(folder);
  const kept = Object.entries(records ?? {}).filter(
    ([name]) => !fork || !VOTE_RECORDS.some((record) => record === name),
  );
  const reached = Math.min(readMark(folder.data) ?? 0, fork?.ours.header.height ?? Infinity);
  await foundAgain(folder.nextData, genesis, Object.fromEntries(kept), reached);
  const setAside = `${folder.data}-${new Date().toISOString().replace(/[:.]/g, '-')}`;
  await rename(folder.data, setAside);
  await rename(folder.nextData, folder.data);
  if (fork) await rename(folder.forkFile, join(setAside, basename(folder.forkFile)));
  const hasKeptVotes = records !== undefined && !fork;
  return {
    json: { dir: folder.path, set_aside: setAside, votes_kept: hasKeptVotes },
    text: [
      `The old data is now in ${setAside}. Delete it once the node has caught up.`,
      `The key and the settings are kept, ${hasKeptVotes ? 'and so is' : 'but not'} the record of this node's own votes.`,
      ['Fetch the chain from the other nodes with ', commandLine(elsewhere(context), 'node', '--dir', folder.path)],
    ],
  };
}

async function readLocalRecords(folder: NodeFolder): Promise<Record<string, string>> {
  const disk = await openLevelDisk(folder.data);
  try {
    try {
      storedGenesis(disk);
    } catch (error) {
      if (error instanceof HaltError && error.code === 'NEWER_FORMAT') throw error;
    }
    return await salvageLocalRecords(disk);
  } finally {
    await disk.close();
  }
}

async function foundAgain(
  path: string,
  genesis: Genesis,
  records: Record<string, string>,
  reached: number,
): Promise<void> {
  await rm(path, { recursive: true, force: true });
  const disk = await openLevelDisk(path);
  const store = await Store.open(disk, genesis);
  disk.mark.raiseTo(reached);
  await store.saveLocal(records).finally(() => store.close());
}

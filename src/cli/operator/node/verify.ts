import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { replay, type ReplayReport } from '../../../node/replay.js';
import { sodiumVerify } from '../../../node/sodium.js';
import { counted } from '../../../protocol/words/english.js';
import { MIGRATING } from '../../../storage/format-1.js';
import { openLevelDisk } from '../../../storage/level-disk.js';
import { Store } from '../../../storage/store.js';
import type { Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { indented, styled, type Line } from '../../../system/output.js';
import { table } from '../../frame/table.js';
import { NodeFolder } from '../../../host/folder.js';

const PROGRESS_MS = 5_000;

export async function verifyNode(context: Context, input: { dir?: string }): Promise<Result> {
  const folder = await NodeFolder.named(input, context.host.env);
  await folder.checkHasData();
  const disk = await openLevelDisk(folder.data);
  try {
    const store = await Store.open(disk, await folder.readGenesis(), {
      onMigration: (height, ofHeight) => context.output.note(`${MIGRATING}: ${height} of ${ofHeight}.`),
    });
    const report = await replayBeside(context, folder, store);
    return { json: { chain_id: store.chainId, ...report }, text: describe(store.chainId, report) };
  } finally {
    await disk.close();
  }
}

/** The copy is as large as the data, so it goes on the same disk. The data's lock keeps a second run out of it. */
async function replayBeside({ output }: Context, folder: NodeFolder, store: Store): Promise<ReplayReport> {
  const path = join(folder.path, 'data-replay');
  await rm(path, { recursive: true, force: true });
  const scratch = await Store.open(await openLevelDisk(path), store.genesis);
  let lastNoteMs = performance.now();
  const onProgress = (height: number, ofHeight: number): void => {
    if (performance.now() - lastNoteMs < PROGRESS_MS) return;
    lastNoteMs = performance.now();
    output.note(`At height ${height} of ${ofHeight}.`);
  };
  try {
    return await replay({ store, scratch, verify: sodiumVerify, onProgress });
  } finally {
    await scratch.close();
    await rm(path, { recursive: true, force: true });
  }
}

function describe(chainId: string, report: ReplayReport): Line[] {
  const history = `${counted(report.blocks, 'block')} with ${counted(report.requests, 'request')}`;
  const verdict = report.executed
    ? `Executed ${history} again from the genesis. Every signature, certificate and hash holds.`
    : `Checked ${history}, and the state. The folder began from a snapshot, so no block could be executed again.`;
  const facts = [
    ['Chain id', chainId],
    ['Height', String(report.height)],
    ['State hash', `${report.state_hash}, over ${counted(report.state_records, 'record')}`],
  ];
  return [styled('good', verdict), ...indented(table(facts))];
}

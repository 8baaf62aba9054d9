// The proof of a fork, kept in the node's folder for its operators.
import { existsSync } from 'node:fs';
import * as z from 'zod';
import { describeFork, ForkError, type Fork } from '../node/fork.js';
import { certifiedHeaderSchema } from '../protocol/blocks/block-schema.js';
import { HaltError } from '../protocol/errors.js';
import type { Store } from '../storage/store.js';
import { writeJsonFile } from '../system/files.js';
import { FILE_FORMAT, readVersionedFile } from './versioned-file.js';
import type { NodeFolder } from './folder.js';

const forkFileSchema = z.object({
  format: z.literal(FILE_FORMAT),
  ours: certifiedHeaderSchema,
  theirs: certifiedHeaderSchema,
});

export async function readFork(folder: NodeFolder): Promise<Fork | undefined> {
  return existsSync(folder.forkFile) ? readVersionedFile(folder.forkFile, forkFileSchema, 'BAD_FORK_FILE') : undefined;
}

/** Returns the error with which the node ends. If the file cannot be written, the log has the proof. */
export function saveFork(folder: NodeFolder, fork: Fork): Promise<HaltError> {
  return writeJsonFile(folder.forkFile, { format: FILE_FORMAT, ...fork }).then(
    () => forked(folder, fork, ''),
    () => new ForkError(fork),
  );
}

/** A validator that is merely restarted, as systemd does unasked, must not go on lengthening one side. */
export async function checkForkIsSettled(folder: NodeFolder, { archive }: Store): Promise<void> {
  const fork = await readFork(folder);
  const held = fork && archive.certifiedHeader(fork.ours.header.height);
  if (held?.certificate.block_hash !== fork?.ours.certificate.block_hash || !fork) return;
  throw forked(folder, fork, " If this node's history stands, move that file away and start it again.");
}

function forked(folder: NodeFolder, fork: Fork, more: string): HaltError {
  return new HaltError('CHAIN_FORKED', `${describeFork(fork)} Both certificates are in ${folder.forkFile}.${more}`);
}

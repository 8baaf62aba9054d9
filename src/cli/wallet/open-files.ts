// The home's memory of the request files that spend seals and may yet be submitted. It only guides the choice of seals,
// so nothing that is wrong with it stops a command.
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import * as z from 'zod';
import type { Address } from '../../protocol/keys/address.js';
import { StipulaError } from '../../protocol/errors.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { requestId, type Message } from '../../protocol/requests/request.js';
import { hashSchema } from '../../protocol/encoding/schemas.js';
import { causeOf, isSystemError } from '../../system/error-codes.js';
import type { Context } from '../frame/context.js';
import { parseJsonQuietly, readTextFile, writeJsonFile } from '../../system/files.js';
import { warningLines } from '../views/contract.js';

const NOTE_NAME = /^[0-9a-f]{64}\.json$/;

const noteSchema = z.object({
  format_version: z.literal(1),
  request_id: hashSchema,
  /** Where it was written. It may have been passed on and deleted since, and is no less open for that. */
  file: z.string(),
  expires: z.int(),
  owner: z.string(),
  seals: z.array(hashSchema),
  /** Absent for a merge. */
  instance_id: hashSchema.optional(),
  step: z.int().optional(),
});

export type OpenFile = z.infer<typeof noteSchema>;

/** Undefined for a request that spends no seal. */
export function spendingOf({ call, merge }: Message): { owner: Address; seals: Hash[] } | undefined {
  const seals = [...(merge?.seals ?? []), ...Object.values(call?.payments ?? {}).flatMap((payment) => payment.seals)];
  const owner = merge?.owner ?? call?.caller;
  return owner !== undefined && seals.length > 0 ? { owner, seals } : undefined;
}

/** Each request has a note of its own, so commands that run at once need no lock. */
export class OpenFiles {
  private readonly folder: string;
  private readonly warned = new Set<string>();

  constructor(
    private readonly context: Context,
    chainId: string,
  ) {
    // The id is a stranger's word, so it is kept from naming another folder.
    this.folder = join(context.home, 'open-files', chainId.replace(/[^0-9a-f]/g, '_'));
  }

  async all(): Promise<OpenFile[]> {
    const entries = await readdir(this.folder, { withFileTypes: true }).catch((error: unknown) => {
      if (!isSystemError(error, 'ENOENT')) this.warn('The seals of earlier request files may be picked again.', error);
      return [];
    });
    const names = entries.filter((entry) => entry.isFile() && NOTE_NAME.test(entry.name)).map(({ name }) => name);
    const notes: OpenFile[] = [];
    for (const name of names.sort()) notes.push(...(await this.read(join(this.folder, name))));
    return notes;
  }

  async remember(message: Message, file: string): Promise<void> {
    const spending = spendingOf(message);
    if (!spending) return;
    const { expires, call } = message;
    const request_id = requestId(message);
    const note: OpenFile = {
      format_version: 1,
      request_id,
      file: resolve(file),
      expires,
      ...spending,
      ...(call && { instance_id: call.contract_instance_id, step: call.step }),
    };
    try {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      await writeJsonFile(this.pathOf(request_id), note, { isPrivate: true });
    } catch (error) {
      this.warn(`The seals of ${file} are not remembered, so submit it before you pay again.`, error);
    }
  }

  async forget(id: Hash): Promise<void> {
    await rm(this.pathOf(id), { force: true }).catch((error: unknown) => {
      // A note that stays is found to be settled each time that it is read.
      if (!isSystemError(error)) throw error;
    });
  }

  private async read(path: string): Promise<OpenFile[]> {
    const text = await readTextFile(path).catch((error: unknown) => {
      if (!(error instanceof StipulaError)) throw error;
      return '';
    });
    const note = noteSchema.safeParse(parseJsonQuietly(text)).data;
    if (note) return [note];
    // Another command may have forgotten it a moment ago.
    if (existsSync(path))
      this.say(`${path} cannot be read, so the seals that it lists may be picked again. Delete it.`);
    return [];
  }

  private pathOf(id: Hash): string {
    return join(this.folder, `${id}.json`);
  }

  private warn(consequence: string, error: unknown): void {
    if (isSystemError(error)) this.say(`Cannot use ${this.folder}: ${causeOf(error)}. ${consequence}`);
    else if (error instanceof StipulaError) this.say(`${error.message} ${consequence}`);
    else throw error;
  }

  private say(warning: string): void {
    if (!this.warned.has(warning)) this.context.output.note(...warningLines([warning]));
    this.warned.add(warning);
  }
}

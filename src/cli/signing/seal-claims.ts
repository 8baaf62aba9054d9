// A seal is spent once, so of two requests that name it one fails. This keeps a new request off the seals of the home's
// open files, and says so where it cannot.
import { resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Client } from '../../client/interface.js';
import type { RequestFile } from '../../client/request-file.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { requestId, type Message } from '../../protocol/requests/request.js';
import { listInWords } from '../../protocol/words/english.js';
import type { Context } from '../frame/context.js';
import { doWithout, type Session } from '../session/session.js';
import { warningLines } from '../views/contract.js';
import { OpenFiles, spendingOf, type OpenFile } from '../wallet/open-files.js';

/** Whose seals a command picks, and for what. */
export interface Spender {
  owner: Address;
  namesSeals: boolean;
  /** Both are absent for a merge. */
  instance_id?: Hash;
  step?: number;
}

const MOST_RACES = 16;
const RACE_PAUSE_MS = 20;

export class SealClaims {
  /** The files of other commands that began after this one had read the notes. */
  private rivals: OpenFile[] = [];

  private constructor(
    private readonly context: Context,
    private readonly memory: OpenFiles,
    /** The files whose seals the new request is to avoid. */
    private readonly earlier: readonly OpenFile[],
    /** Those that it is written over. A copy may be about, but the two do one thing, which can happen only once. */
    private readonly replaced: readonly OpenFile[],
    /** Every note that was there at first, open or not. */
    private readonly seen: ReadonlySet<Hash>,
  ) {}

  /** Forgets the files that are closed. `out` is where the new request goes. Without a `spender`, nothing is read. */
  static async read(session: Session, spender: Spender | undefined, out: string | undefined): Promise<SealClaims> {
    const { context, client, status } = session;
    const memory = new OpenFiles(context, status.chain_id);
    const notes = spender ? await memory.all() : [];
    const own = notes.filter(({ owner }) => owner === spender?.owner);
    const closed = new Set([
      ...notes.filter(({ expires }) => expires <= status.time),
      ...(await withSpentSeals(client, own)),
    ]);
    for (const note of own) if (!closed.has(note) && (await isSettled(client, note))) closed.add(note);
    for (const { request_id } of closed) await memory.forget(request_id);
    const isReplaced = ({ file, instance_id, step }: OpenFile): boolean =>
      out !== undefined && file === resolve(out) && instance_id === spender?.instance_id && step === spender?.step;
    const open = own.filter((note) => !closed.has(note) && !isReplaced(note));
    return new SealClaims(context, memory, open, own.filter(isReplaced), new Set(notes.map((note) => note.request_id)));
  }

  get seals(): Hash[] {
    return this.open.flatMap(({ seals }) => seals);
  }

  warnOfClash(message: Message): void {
    warnOfClash(this.context, this.open, message);
  }

  /** Prepares a request, and has `write` put it in `file`. It stays remembered only if that succeeds. */
  async writeOut<Written>(
    file: string,
    prepare: () => Promise<RequestFile>,
    write: (request: RequestFile) => Promise<Written>,
  ): Promise<Written> {
    const request = await this.claim(file, prepare);
    const written = await write(request).catch(async (error: unknown) => {
      await this.memory.forget(requestId(request.message));
      throw error;
    });
    for (const { request_id } of this.replaced) await this.memory.forget(request_id);
    this.warnOfClash(request.message);
    return written;
  }

  /**
   * Each command writes its note before it reads the others', so of two that pick one seal at the same moment at least
   * one sees that, and picks again.
   */
  private async claim(file: string, prepare: () => Promise<RequestFile>): Promise<RequestFile> {
    for (let race = 1; ; race++) {
      const request = await prepare();
      const spending = spendingOf(request.message);
      if (!spending) return request;
      const id = requestId(request.message);
      await this.memory.remember(request.message, file);
      const newcomers = async (): Promise<OpenFile[]> =>
        (await this.memory.all()).filter(({ request_id }) => request_id !== id && !this.seen.has(request_id));
      const avoided = new Set(this.seals);
      this.rivals = await newcomers();
      // A seal that was picked although it was to be avoided would only be picked again.
      const isLost =
        filesUsing(
          this.rivals,
          spending.seals.filter((seal) => !avoided.has(seal)),
        ) !== '';
      if (!isLost || race === MOST_RACES) return request;
      await this.memory.forget(id);
      await pause(Math.random() * RACE_PAUSE_MS * race);
      this.rivals = await newcomers();
    }
  }

  private get open(): OpenFile[] {
    return [...this.earlier, ...this.rivals];
  }
}

/** It has a receipt, or its instance has left it behind. Where the node cannot say, it counts as open. */
async function isSettled(client: Client, { request_id, instance_id, step }: OpenFile): Promise<boolean> {
  const request = await client.requestStatus(request_id).catch(doWithout);
  if (request && request.status !== 'pending') return true;
  if (instance_id === undefined || step === undefined) return false;
  return ((await client.instance(instance_id).catch(doWithout))?.step ?? 0) > step;
}

/** A request that has lost one seal can only fail, so its others are free. */
async function withSpentSeals(client: Client, notes: OpenFile[]): Promise<OpenFile[]> {
  const account = notes[0] && (await client.account(notes[0].owner).catch(doWithout));
  if (!account || account.seals.length < account.seal_count) return [];
  const unspent = new Set(account.seals.map(({ id }) => id));
  return notes.filter(({ seals }) => seals.some((id) => !unspent.has(id)));
}

/** In words, and empty if there are none. */
function filesUsing(notes: readonly OpenFile[], seals: readonly Hash[]): string {
  const wanted = new Set(seals);
  const files = notes.filter((note) => note.seals.some((id) => wanted.has(id))).map(({ file }) => file);
  return listInWords([...new Set(files)]);
}

export function warnOfClash({ output }: Context, open: readonly OpenFile[], message: Message): void {
  const files = filesUsing(open, spendingOf(message)?.seals ?? []);
  if (files === '') return;
  const warning =
    `This request spends a seal that is also used by ${files}. A seal is spent only once: whichever request is ` +
    'submitted later will fail and pay nothing, and must then be written again to pay from the change.';
  output.note(...warningLines([warning]));
}

// The node that served the page: its client, its latest status, and reads that follow its chain.
import { useEffect, useState } from 'preact/hooks';
import { pause } from '../../client/connection/backoff.js';
import { createClient, RefusedError } from '../../client/index.js';
import { SECOND_MS } from '../../protocol/values/duration.js';
import type { NodeStatus } from '../../shapes/status.js';
import { Cell, useCell } from './cell.js';
import { useLoaded, type Loaded } from './loading.js';

const POLL_MS = 2_000;
const STATUS_TIMEOUT_MS = 5_000;
/** However fast blocks come, the page reads again no sooner than this. */
const SHORTEST_PAUSE_MS = 300;

export interface Connection {
  /** The last that was heard. */
  status?: NodeStatus;
  /** When it was, by `performance.now`. */
  heardAtMs: number;
  isLost: boolean;
}

const NODE_URL = new URL('.', location.href).href.replace(/\/$/, '');
export const client = createClient({ nodes: NODE_URL });
export const connection = new Cell<Connection>({ heardAtMs: 0, isLost: false });

const watcher = createClient({ nodes: NODE_URL, timeoutMs: STATUS_TIMEOUT_MS });
let stream: AbortController | undefined;
let endPause = (): void => undefined;

async function readStatus(): Promise<void> {
  try {
    const status = await watcher.status();
    connection.set({ status, heardAtMs: performance.now(), isLost: false });
  } catch (error) {
    // Such as a devnet that was reset. Nothing that the page has read still holds.
    if (error instanceof RefusedError && error.code === 'WRONG_CHAIN') location.reload();
    connection.set({ ...connection.value, isLost: true });
  }
}

async function followBlocks({ signal }: AbortController): Promise<void> {
  for await (const _ of await watcher.subscribe({ follow: 'blocks', signal })) refresh();
}

/** A browser opens few connections to one host, so a tab that nobody sees gives its stream back. */
function listenForBlocks(isWanted: boolean): void {
  if (!isWanted) {
    stream?.abort();
    stream = undefined;
  } else if (!stream) {
    stream = new AbortController();
    // Polling keeps the page right meanwhile, and the next poll asks for a stream again.
    followBlocks(stream).catch(() => listenForBlocks(false));
  }
}

/** Reads the status now, not at the next poll. */
function refresh(): void {
  endPause();
}

export async function stayConnected(): Promise<never> {
  document.addEventListener('visibilitychange', refresh);
  for (;;) {
    const refreshed = new Promise<void>((resolve) => (endPause = resolve));
    if (!document.hidden || !connection.value.status) await readStatus();
    listenForBlocks(!document.hidden && !connection.value.isLost);
    await Promise.all([pause(SHORTEST_PAUSE_MS), Promise.race([refreshed, pause(POLL_MS)])]);
  }
}

/** Loads again after each block, and when a lost node is back. */
export function useLive<Value>(load: () => Promise<Value>, subject: string): Loaded<Value> {
  const { status, isLost } = useCell(connection);
  return useLoaded(load, subject, `${status?.height} ${isLost}`);
}

/** The chain's clock, which a warp sets apart from the browser's. */
export function chainTime(): number {
  const { status, heardAtMs } = connection.value;
  return status ? Math.round(status.time + performance.now() - heardAtMs) : Date.now();
}

/** Renders again every second. */
export function useChainTime(): number {
  useCell(connection);
  const [, setTicks] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTicks((ticks) => ticks + 1), SECOND_MS);
    return () => clearInterval(timer);
  }, []);
  return chainTime();
}

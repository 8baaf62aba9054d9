import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `probe` gives something truthy, and returns that. A probe that throws is tried again. */
export async function until<T>(what: string, probe: () => T | Promise<T>, timeoutMs = 20_000) {
  const deadline = performance.now() + timeoutMs;
  let lastError = '';
  for (let pauseMs = 5; performance.now() < deadline; pauseMs = Math.min(2 * pauseMs, 50)) {
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      lastError = ` The last error: ${String(error)}`;
    }
    await sleep(pauseMs);
  }
  throw new Error(`Waited ${timeoutMs} ms in vain until ${what}.${lastError}`);
}

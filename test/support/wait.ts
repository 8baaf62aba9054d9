import { poll } from '../../devnet/poll.js';

/** Polls until `probe` gives something truthy, and returns that. A probe that throws is tried again. */
export function until<T>(what: string, probe: () => T | Promise<T>, timeoutMs = 20_000) {
  return poll(probe, {
    timeoutMs,
    giveUp: (detail) => new Error(`Waited ${timeoutMs} ms in vain until ${what}.${detail}`),
  });
}

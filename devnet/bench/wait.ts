import { poll } from '../poll.js';
import { benchFailure } from './error-codes.js';

export function waitFor(what: string, probe: () => unknown, timeoutMs = 60_000): Promise<unknown> {
  return poll(probe, {
    timeoutMs,
    giveUp: (detail) => benchFailure(`Waited ${timeoutMs / 1000} s for ${what}.${detail}`),
  });
}

// This folder is what nodes and clients must compute alike: encodings, keys, requests, blocks, state and proofs.
// Promises: no I/O, so it runs in a browser too. Whatever reaches a hash changes only with the protocol version.
// Relies on: every folder keeping the two errors below apart from bugs, since only a StipulaError may reach a receipt.

/** An error as it travels: in a receipt, an HTTP answer or the command's JSON. Codes are stable; messages are not. */
export interface ErrorBody {
  code: string;
  message: string;
}

/** An operating error: something that a user or operator can understand and mend. Anything else thrown is a bug. */
export class StipulaError<Code extends string = string> extends Error {
  override readonly name: string = 'StipulaError';

  constructor(
    readonly code: Code,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }

  toJSON(): ErrorBody {
    return { code: this.code, message: this.message };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The operating error that a check throws, if any. A bug or a halt is thrown on. */
export function refusalOf(check: () => void): StipulaError | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    if (error instanceof StipulaError) return error as StipulaError;
    throw error;
  }
}

/** For what cannot happen unless the code is wrong. */
export function invariant(condition: unknown, claim: string): asserts condition {
  if (!condition) throw new Error(`Broken invariant: ${claim}`);
}

const QUOTED_LENGTH = 80;

/** A user's text inside a message: quoted, on one line and short. */
export function quote(text: string): string {
  // JSON.stringify escapes the half of a character that the cut may leave.
  return JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}...` : text);
}

/**
 * The node cannot go on safely, and an operator must act. It is no `StipulaError`, so that nothing takes it for a
 * request's fault and writes it into a receipt.
 */
export class HaltError extends Error {
  override readonly name = 'HaltError';

  constructor(
    readonly code: string,
    message: string,
    options?: { cause?: unknown },
  ) {
    super(message, options);
  }
}

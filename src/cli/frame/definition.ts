// A definition holds only what help and parsing need. Every one is loaded on each start, so they import no code.
import type { Context } from './context.js';
import type { Line } from '../../system/output.js';

export const EXIT = { done: 0, failed: 1, usage: 2, unknown: 3 } as const;
export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

/** What a command has to say, in both forms. The frame prints one of them. */
export interface Result {
  json: unknown;
  text: Line[];
  status?: ExitStatus;
}

export interface OptionDefinition {
  help: string;
  required?: boolean;
  /** Its value is then a list, which is empty when the option is not given. */
  repeatable?: boolean;
  /** The options that it cannot be given with, by name in camel case. */
  conflicts?: string[];
  choices?: readonly string[];
  /** Throws a `StipulaError` with the cause, which is reported as wrong usage. */
  parse?: (text: string) => unknown;
  default?: string | number;
}

/** `input` holds the arguments and options by name, in camel case. One that prints as it goes returns nothing. */
export type Handler = (context: Context, input: never) => Promise<Result | void> | Result;

export interface CommandDefinition {
  name: string;
  /** One line, for the list of commands. */
  summary: string;
  /** Follows the summary in the command's own help. */
  details?: string;
  /** From `<required>`, `[optional]` or `[rest...]` to its help. */
  arguments?: Record<string, string>;
  /** From flags such as `--as <key>` to their help, or to more than that. */
  options?: Record<string, string | OptionDefinition>;
  /** Each without the leading `stipula`. */
  examples: [string, ...string[]];
  load?: () => Promise<Handler>;
  subcommands?: CommandDefinition[];
  /** This subcommand runs when none is named. */
  isDefault?: boolean;
}

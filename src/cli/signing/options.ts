// The options that commands which make a request have in common.
import type { OptionDefinition } from '../frame/definition.js';

export interface SendingInput {
  out?: string;
  dryRun?: boolean;
  expires?: string;
}

export interface ReviewInput {
  strict?: boolean;
  allowUnverified?: boolean;
}

export const SENDING_OPTIONS = {
  '--dry-run': { help: 'show what would happen, and sign and send nothing', conflicts: ['out'] },
  '--out <file>': 'write the request, as signed so far, to a file and send nothing',
  '--expires <duration>': 'how long the request stays good, up to 30 days (default 5m, or 7 days with --out)',
};

export const STRICT_OPTION = { '--strict': 'go no further if the check of the contract finds anything' };

export function asOption(who: string): Record<string, OptionDefinition> {
  return { '--as <key>': { help: `the key of ${who}`, required: true } };
}

export const UNVERIFIED_OPTION = {
  '--allow-unverified': 'sign even if the code cannot be shown to be what its source says',
};

import type { CommandDefinition } from '../src/cli/frame/definition.js';

export const DEVNET_COMMANDS: CommandDefinition[] = [];

import type { CommandDefinition } from '../frame/definition.js';

export const WALLET_COMMANDS: CommandDefinition[] = [];

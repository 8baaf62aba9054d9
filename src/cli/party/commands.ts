import type { CommandDefinition } from '../frame/definition.js';

export const PARTY_COMMANDS: CommandDefinition[] = [];

import type { CommandDefinition } from '../frame/definition.js';

export const AUTHOR_COMMANDS: CommandDefinition[] = [];

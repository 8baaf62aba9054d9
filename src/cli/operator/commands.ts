import type { CommandDefinition } from '../frame/definition.js';

export const OPERATOR_COMMANDS: CommandDefinition[] = [];

import type { CommandDefinition } from '../frame/definition.js';
import { KEYS_COMMAND } from './keys-command.js';

export const WALLET_COMMANDS: CommandDefinition[] = [KEYS_COMMAND];

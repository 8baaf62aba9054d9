import type { CommandDefinition } from '../frame/definition.js';
import { wholeNumber } from '../frame/option-values.js';

const keys = (): Promise<typeof import('./keys.js')> => import('./keys.js');
const NEW_NAME = { '<name>': 'what you will call the key, as in --as NAME' };
const NO_PASSPHRASE = { '--no-passphrase': 'store the key unencrypted' };

export const KEYS_COMMAND: CommandDefinition = {
  name: 'keys',
  summary: "keep your keys, and names for other people's addresses",
  details:
    'A key is encrypted under a passphrase, which is asked for on the terminal. ' +
    'A script sets STIPULA_PASSPHRASE, or STIPULA_PASSPHRASE_FILE to a file that holds it.',
  examples: ['keys create ada', 'keys list'],
  subcommands: [
    {
      name: 'create',
      summary: 'make a new key, and show the 24 words that recover it',
      arguments: NEW_NAME,
      options: NO_PASSPHRASE,
      examples: ['keys create ada'],
      load: async () => (await keys()).createKey,
    },
    {
      name: 'list',
      summary: 'list the keys and names in this home',
      examples: ['keys list'],
      load: async () => (await keys()).listKeys,
    },
    {
      name: 'export',
      summary: 'copy a key to a new file, encrypted as it is stored',
      arguments: { '<name>': 'the key' },
      options: {
        '--out <file>': { help: 'the file to make', required: true },
        '--no-passphrase': 'write the key unencrypted',
      },
      examples: ['keys export ada --out ada.key.json'],
      load: async () => (await keys()).exportKey,
    },
    {
      name: 'import',
      summary: 'take in a key from a file',
      arguments: { ...NEW_NAME, '<file>': 'an exported key, or an Ed25519 secret key as 64 hex digits' },
      options: NO_PASSPHRASE,
      examples: ['keys import ada ada.key.json'],
      load: async () => (await keys()).importKey,
    },
    {
      name: 'recover',
      summary: 'make a key again from its words',
      details: 'The words, 12 to 24 of BIP-39, are asked for on the terminal, or read from standard input or a file.',
      arguments: NEW_NAME,
      options: {
        '--file <file>': 'read the words from this file',
        '--index <n>': { help: 'which key of those words', parse: wholeNumber(0, 2 ** 31 - 1), default: 0 },
        ...NO_PASSPHRASE,
      },
      examples: ['keys recover ada', 'keys recover ada --file words.txt'],
      load: async () => (await keys()).recoverKey,
    },
    {
      name: 'name',
      summary: "give a name to someone else's address",
      arguments: { '<name>': 'what you will call them', '<address>': 'their address, from their "stipula keys list"' },
      examples: ['keys name landlord stp1ahqxqqat4g9237vzmzkxfrwlgdnp8fc23wgnw0qvgq2x29hnphwsrjsecc'],
      load: async () => (await keys()).nameAddress,
    },
    {
      name: 'forget',
      summary: "forget the name of someone else's address",
      arguments: { '<name>': 'the name' },
      examples: ['keys forget landlord'],
      load: async () => (await keys()).forgetName,
    },
  ],
};

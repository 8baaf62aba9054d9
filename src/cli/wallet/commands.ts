import { LIMITS } from '../../protocol/limits.js';
import type { CommandDefinition } from '../frame/definition.js';
import { wholeNumber } from '../frame/option-values.js';
import { asOption, SENDING_OPTIONS } from '../signing/options.js';
import { KEYS_COMMAND } from './keys-command.js';

const assets = (): Promise<typeof import('./assets.js')> => import('./assets.js');
const development = (): Promise<typeof import('./development.js')> => import('./development.js');
const SYMBOL = { '<symbol>': "the asset's symbol, such as EUR" };
const ACCOUNT = { '<account>': 'a name or an address' };

export const WALLET_COMMANDS: CommandDefinition[] = [
  KEYS_COMMAND,
  {
    name: 'balance',
    summary: 'show what an account owns, and the seals that hold it',
    arguments: ACCOUNT,
    examples: ['balance alice'],
    load: async () => (await import('./balance.js')).balance,
  },
  {
    name: 'asset',
    summary: 'issue, mint and list assets',
    examples: ['asset issue GOLD --supply 1000 --decimals 3 --as alice', 'asset list'],
    subcommands: [
      {
        name: 'issue',
        summary: 'create an asset, with its whole supply in your hands',
        details: 'A token is an asset with supply 1 and no decimals. Assets change hands only through contracts.',
        arguments: SYMBOL,
        options: {
          '--supply <amount>': { help: 'how much of it there is', required: true },
          '--decimals <n>': {
            help: 'how finely it divides',
            required: true,
            parse: wholeNumber(0, LIMITS.assetDecimals),
          },
          '--mintable': 'let yourself add to the supply later',
          ...asOption('the issuer'),
          ...SENDING_OPTIONS,
        },
        examples: [
          'asset issue GOLD --supply 1000 --decimals 3 --mintable --as alice',
          'asset issue BIKE --supply 1 --decimals 0 --as alice',
        ],
        load: async () => (await assets()).issue,
      },
      {
        name: 'mint',
        summary: 'add to the supply of a mintable asset that you issued',
        arguments: { ...SYMBOL, '<amount>': 'how much to add' },
        options: { ...asOption('the issuer'), ...SENDING_OPTIONS },
        examples: ['asset mint GOLD 250 --as alice'],
        load: async () => (await assets()).mint,
      },
      {
        name: 'list',
        summary: "list the chain's assets",
        examples: ['asset list'],
        load: async () => (await assets()).listAssets,
      },
    ],
  },
  {
    name: 'merge',
    summary: 'turn your seals of an asset into one',
    arguments: { '[symbol]': "the asset's symbol; needed where you have several seals of several assets" },
    options: {
      ...asOption('the owner'),
      '--seal <id>': { help: 'merge these seals, in place of all those of an asset', repeatable: true },
      ...SENDING_OPTIONS,
    },
    examples: ['merge EUR --as alice'],
    load: async () => (await assets()).merge,
  },
];

export const DEVELOPMENT_COMMANDS: CommandDefinition[] = [
  {
    name: 'faucet',
    summary: 'give an account some of an asset, on a development chain',
    arguments: { ...ACCOUNT, '<amount>': 'how much', ...SYMBOL },
    examples: ['faucet ada 100 EUR'],
    load: async () => (await development()).faucet,
  },
  {
    name: 'warp',
    summary: "move a development chain's time forward, and run the deadlines that fall due",
    arguments: { '<duration...>': 'how far, as in 90s, 2h or 30 days' },
    examples: ['warp 2h', 'warp 30 days'],
    load: async () => (await development()).warp,
  },
];

import type { Address } from '../../protocol/keys/address.js';
import { formatAmount, parseAmount } from '../../protocol/values/decimal.js';
import { quote } from '../../protocol/errors.js';
import {
  chainIdOf,
  DEFAULT_CHAIN_LIMITS,
  GENESIS_FORMAT,
  PROTOCOL_VERSION,
  type Genesis,
} from '../../protocol/blocks/genesis.js';
import { LIMITS } from '../../protocol/limits.js';
import { didYouMean } from '../../protocol/words/nearest-name.js';
import { parseInstant } from '../../protocol/values/time.js';
import { inputError } from '../../system/error-codes.js';
import { writeJsonFile } from '../../system/files.js';
import { commandLine, elsewhere, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import type { Line } from '../../system/output.js';
import { Accounts } from '../wallet/accounts.js';
import { describeGenesis } from './describe-genesis.js';
import { readDescription } from './description.js';
import { checkGenesis, readGenesisFile } from '../../host/genesis-file.js';
import { membersOf } from './members.js';
import { parseName } from './names.js';

type Access = Genesis['access']['requests'];

interface Input extends Record<'descriptions' | 'asset' | 'balance' | 'member' | 'issuer' | 'limit', string[]> {
  name: string;
  out: string;
  requests?: Access;
  issue?: Access;
  time?: string;
  development?: boolean;
  show?: string;
}

export async function genesis(context: Context, input: Input): Promise<Result> {
  if ((input.show === undefined) === (input.descriptions.length === 0)) {
    throw inputError('USAGE', "Give either the validators' descriptions, from stipula node init, or --show FILE.");
  }
  if (input.show !== undefined) return report(await readGenesisFile(input.show), input.show, []);
  const made = await makeGenesis(context, input);
  await writeJsonFile(input.out, made, { mustBeNew: true });
  const start = ['node', '--dir', 'DIR', '--genesis', input.out, '--chain-id', chainIdOf(made)];
  return report(made, input.out, [
    '',
    `Wrote ${input.out}. Send it to every operator, and compare the chain id by another way. Each then runs:`,
    ['  ', commandLine(elsewhere(context), ...start)],
  ]);
}

function report(chain: Genesis, file: string, advice: Line[]): Result {
  return { json: { chain_id: chainIdOf(chain), file, genesis: chain }, text: [...describeGenesis(chain), ...advice] };
}

async function makeGenesis(context: Context, input: Input): Promise<Genesis> {
  const descriptions = await Promise.all(input.descriptions.map(readDescription));
  const development = input.development ?? false;
  const accounts = await Accounts.open(context, { development });
  const addressOf = (account: string): Address => accounts.addressOf(account);
  const members = membersOf(input.member.map(addressOf), input.issuer.map(addressOf));
  const time = input.time === undefined ? Date.now() : parseInstant(input.time);
  if (time > Date.now()) throw inputError('USAGE', '--time lies ahead, and no block could be made before then.');
  return checkGenesis({
    format: GENESIS_FORMAT,
    name: parseName(input.name, LIMITS.nameLength),
    protocol_version: PROTOCOL_VERSION,
    time,
    development,
    validators: descriptions.map(({ name, public_key }) => ({ name, public_key })),
    peers: descriptions.flatMap(({ p2p }) => p2p),
    access: {
      requests: input.requests ?? (input.member.length > 0 ? 'members' : 'anyone'),
      issue: input.issue ?? (members.length > 0 ? 'members' : 'anyone'),
    },
    members,
    assets: assetsOf(input, addressOf),
    limits: { ...DEFAULT_CHAIN_LIMITS, ...Object.fromEntries(input.limit.map(limitOf)) },
  } satisfies Genesis);
}

function partsOf(flag: string, text: string, shape: RegExp, example: string): string[] {
  const parts = shape.exec(text)?.slice(1);
  if (!parts) throw inputError('USAGE', `${flag} ${quote(text)} is not written as in ${example}.`);
  return parts;
}

function assetsOf(input: Input, addressOf: (account: string) => Address): Genesis['assets'] {
  const assets: Genesis['assets'] = input.asset.map((text) => {
    const shape = /^([^:]+):(\d\d?):([^:]+)(:mintable)?$/;
    const [symbol = '', decimals, issuer = '', mintable] = partsOf('--asset', text, shape, 'EUR:2:bank:mintable');
    return { symbol, decimals: Number(decimals), issuer: addressOf(issuer), mintable: !!mintable, balances: [] };
  });
  for (const text of input.balance) {
    const [account = '', amount = '', symbol] = partsOf(
      '--balance',
      text,
      /^([^:]+):([^:]+):([^:]+)$/,
      'ada:50.00:EUR',
    );
    const asset = assets.find((candidate) => candidate.symbol === symbol);
    if (!asset) throw inputError('USAGE', `--balance ${quote(text)} is in an asset that no --asset declares.`);
    asset.balances.push({
      address: addressOf(account),
      amount: formatAmount(parseAmount(amount, asset), asset.decimals),
    });
  }
  const empty = assets.find(({ balances, mintable }) => balances.length === 0 && !mintable);
  if (empty) throw inputError('USAGE', `Nobody could ever hold ${empty.symbol}. Give a --balance, or add :mintable.`);
  return assets;
}

function limitOf(text: string): [string, number] {
  const [name = '', value] = partsOf('--limit', text, /^(\w+)=(\d{1,15})$/, 'block_requests=500');
  const names = Object.keys(DEFAULT_CHAIN_LIMITS);
  if (names.includes(name)) return [name, Number(value)];
  throw inputError('USAGE', `There is no limit ${name}.${didYouMean(name, names)} The limits are ${names.join(', ')}.`);
}

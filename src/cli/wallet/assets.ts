// `stipula asset` and `stipula merge`.
import { clientError } from '../../client/error-codes.js';
import { resolveSeals } from '../../client/payments.js';
import type { Address } from '../../protocol/keys/address.js';
import type { Action } from '../../protocol/requests/request.js';
import { listInWords } from '../../protocol/words/english.js';
import { inputError } from '../../system/error-codes.js';
import type { Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { table } from '../frame/table.js';
import { collect } from '../../client/pages.js';
import { withSession, type Session } from '../session/session.js';
import { carryOut } from '../signing/carry-out.js';
import type { SendingInput } from '../signing/options.js';

type AssetInput = SendingInput & { symbol: string; as: string };

function asIssuer(context: Context, input: AssetInput, actionOf: (issuer: Address) => Action): Promise<Result> {
  return withSession(context, (session) => {
    const issuer = session.accounts.addressOf(input.as);
    return carryOut(session, input, {
      signers: [issuer],
      prepare: (expiry) => session.client.prepare({ action: actionOf(issuer), ...expiry }),
    });
  });
}

export function issue(
  context: Context,
  input: AssetInput & { supply: string; decimals: number; mintable?: boolean },
): Promise<Result> {
  const { symbol, supply, decimals, mintable } = input;
  return asIssuer(context, input, (issuer) => ({ issue: { issuer, symbol, supply, decimals, mintable } }));
}

export function mint(context: Context, input: AssetInput & { amount: string }): Promise<Result> {
  const { symbol, amount } = input;
  return asIssuer(context, input, (issuer) => ({ mint: { issuer, symbol, amount } }));
}

export function listAssets(context: Context): Promise<Result> {
  return withSession(context, async ({ accounts, client }) => {
    const { items } = await collect((page) => client.assets(page));
    const rows = items.map(({ symbol, supply, mintable, issuer }) => [
      symbol,
      supply,
      mintable ? 'yes' : 'no',
      accounts.label(issuer),
    ]);
    const text =
      rows.length > 0
        ? table(rows, { headings: ['Asset', 'Supply', 'Mintable', 'Issuer'], rightAligned: [1] })
        : ['The chain has no assets yet. "stipula asset issue" makes one.'];
    return { json: { assets: items }, text };
  });
}

export function merge(
  context: Context,
  input: SendingInput & { symbol?: string; as: string; seal: string[] },
): Promise<Result> {
  return withSession(context, async (session) => {
    const { accounts, client } = session;
    const owner = accounts.addressOf(input.as);
    if (input.symbol !== undefined && input.seal.length > 0) await checkAsset(session, owner, input.symbol, input.seal);
    const what =
      input.seal.length > 0 ? { seals: input.seal } : { symbol: input.symbol ?? (await scattered(session, owner)) };
    return carryOut(session, input, {
      signers: [owner],
      spender: { owner, namesSeals: input.seal.length > 0 },
      prepare: (expiry, avoidSeals) => client.prepareMerge({ ...what, owner, avoidSeals, ...expiry }),
      send: (signer, expiry, avoidSeals) => client.merge({ ...what, signer, avoidSeals, ...expiry }),
    });
  });
}

async function checkAsset({ client }: Session, owner: Address, symbol: string, named: string[]): Promise<void> {
  const account = await client.account(owner);
  const ids = resolveSeals(account, named);
  const other = account.seals.find(({ id, asset }) => ids.includes(id) && asset !== symbol);
  if (other) throw inputError('USAGE', `Seal ${other.id} holds ${other.asset}. Name seals of ${symbol} alone.`);
}

/** The one asset of which the owner has several seals. */
async function scattered({ accounts, client }: Session, owner: Address): Promise<string> {
  const { seals } = await client.account(owner);
  const symbols = [
    ...new Set(seals.filter(({ asset }, at) => seals[at + 1]?.asset === asset).map(({ asset }) => asset)),
  ];
  const [symbol, another] = symbols;
  const who = accounts.label(owner);
  if (another)
    throw inputError('USAGE', `${who} has several seals of ${listInWords(symbols)}. Name the asset to merge.`);
  if (symbol) return symbol;
  throw clientError('NOTHING_TO_MERGE', `${who} has at most one seal of each asset, so there is nothing to merge.`);
}

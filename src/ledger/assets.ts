// The requests that make and regroup value. None of them moves it from one owner to another.
import type { Address } from '../protocol/keys/address.js';
import { isDecimalInRange, parseAmount, unitsToDecimal } from '../protocol/values/decimal.js';
import { StipulaError } from '../protocol/errors.js';
import type { Actions, Request } from '../protocol/requests/request.js';
import { STATE_KEYS, type AssetRecord } from '../protocol/state/state.js';
import type { Draft } from './draft.js';
import { ledgerError } from './error-codes.js';
import type { Purse } from './purse.js';
import { findAsset, readAsset } from './records.js';

export function issue(draft: Draft, purse: Purse, action: Actions['issue']): void {
  const { issuer, symbol, decimals, supply, mintable = false } = action;
  const existing = findAsset(draft, symbol);
  if (existing) throw ledgerError('SYMBOL_TAKEN', `The asset ${existing.symbol} exists. Choose another symbol.`);
  const asset: AssetRecord = { symbol, decimals, issuer, mintable, supply_units: '0' };
  const units = parseAmount(supply, asset);
  if (units === 0n && !mintable) {
    throw new StipulaError('INVALID_AMOUNT', 'An asset that is not mintable needs a supply above zero.');
  }
  purse.give(issuer, { kind: raiseSupply(draft, asset, units), units }, 'issue');
}

export function mint(draft: Draft, purse: Purse, { issuer, symbol, amount }: Actions['mint']): void {
  const asset = readAsset(draft, symbol);
  if (asset.issuer !== issuer)
    throw ledgerError('NOT_THE_ISSUER', `Only its issuer, ${asset.issuer}, mints ${symbol}.`);
  mintTo(draft, purse, { asset, owner: issuer, amount, reason: 'mint' });
}

export function faucet(draft: Draft, purse: Purse, { account, symbol, amount }: Actions['faucet']): void {
  mintTo(draft, purse, { asset: readAsset(draft, symbol), owner: account, amount, reason: 'faucet' });
}

export function merge(purse: Purse, { owner, seals }: Actions['merge'], proof: Request | undefined): void {
  const funds = purse.breakSeals(owner, seals, proof);
  if (funds) purse.give(owner, funds, 'merge');
}

/** The supply stays a number that contracts can hold, so no balance or holding can overflow. */
export function raiseSupply(draft: Draft, asset: AssetRecord, units: bigint): AssetRecord {
  const supply = BigInt(asset.supply_units) + units;
  if (!isDecimalInRange(unitsToDecimal(supply, asset.decimals))) {
    throw ledgerError('SUPPLY_TOO_LARGE', `The supply of ${asset.symbol} must stay under 10^38.`);
  }
  const raised = { ...asset, supply_units: String(supply) };
  draft.put(STATE_KEYS.asset(asset.symbol), raised);
  return raised;
}

interface Minting {
  asset: AssetRecord;
  owner: Address;
  amount: string;
  reason: 'mint' | 'faucet';
}

function mintTo(draft: Draft, purse: Purse, { asset, owner, amount, reason }: Minting): void {
  if (!asset.mintable) throw ledgerError('NOT_MINTABLE', `${asset.symbol} was issued with a fixed supply.`);
  const units = parseAmount(amount, asset);
  if (units === 0n) throw new StipulaError('INVALID_AMOUNT', 'The amount must be above zero.');
  purse.give(owner, { kind: raiseSupply(draft, asset, units), units }, reason);
}

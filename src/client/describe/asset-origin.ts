// A symbol goes to whoever issues it first, so "CHF" says nothing of what an asset is worth. Its issuer does.
import type { AssetView, AtHeight } from '../../shapes/views.js';
import type { Address } from '../../protocol/keys/address.js';
import { StipulaError } from '../../protocol/errors.js';
import { printable } from '../../protocol/words/text.js';
import type { Client } from '../interface.js';

/** As proved at the block `height`. All but the symbol and the text are null where nothing was proved. */
export interface AssetOrigin {
  symbol: string;
  issuer: Address | null;
  mintable: boolean | null;
  supply: string | null;
  height: number | null;
  /** For a person, and safe to print. */
  text: string;
}

/** For a payment whose file does not even show the symbol. */
export const UNKNOWN_ASSETS = 'Which asset is paid, and who issued it, could not be looked up.';

export function originOf(symbol: string, proved: AtHeight<AssetView> | undefined): AssetOrigin {
  const { issuer = null, mintable = null, supply = null, height = null } = proved ?? {};
  const origin = { symbol, issuer, mintable, supply, height };
  return { ...origin, text: originInWords(origin).join(' ') };
}

/** Whether or not a node answers, the party is told what is known. */
export async function lookUpOrigin(client: Client, symbol: string): Promise<AssetOrigin> {
  const proved = await client.asset(symbol).catch((error: unknown) => {
    if (!(error instanceof StipulaError)) throw error;
    return undefined;
  });
  return originOf(symbol, proved);
}

/** Two sentences. The address is whole even where the reader has a name for it. */
export function originInWords(
  { symbol, issuer, mintable, supply, height }: Omit<AssetOrigin, 'text'>,
  nameOf?: (address: Address) => string | undefined,
): string[] {
  if (issuer === null) {
    return [
      'Its issuer, and whether more can be minted, could not be looked up.',
      printable(`Anyone may have issued an asset called ${symbol}.`),
    ];
  }
  const name = nameOf?.(issuer);
  return [
    printable(`Issued by ${name ? `${name} (${issuer})` : issuer}.`),
    mintable
      ? `The issuer can mint more at any time; the supply was ${supply} at block ${height}.`
      : `No more can be minted: the supply is fixed at ${supply}.`,
  ];
}

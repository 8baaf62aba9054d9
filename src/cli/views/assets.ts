import { originInWords, UNKNOWN_ASSETS } from '../../client/describe/asset-origin.js';
import type { RequestFacts } from '../../client/describe/request-facts.js';
import { listInWords } from '../../protocol/words/english.js';
import { indented, styled, type Line } from '../../system/output.js';
import { section } from '../frame/table.js';
import type { Accounts } from '../wallet/accounts.js';

type Shown = Pick<RequestFacts, 'asset_origins'> & Partial<Pick<RequestFacts, 'action' | 'assets' | 'payments'>>;

/** Each asset with its issuer and, in an agreement, with what it is for. */
export function assetLines({ asset_origins: origins, action, assets, payments }: Shown, accounts: Accounts): Line[] {
  if (origins.length === 0 && payments?.length) return section('Assets', [styled('warning', UNKNOWN_ASSETS)]);
  const uses = (action === 'agreement' && assets) || [];
  const lines = origins.flatMap((origin): Line[] => {
    const holders = uses
      .filter(({ symbol }) => symbol === origin.symbol)
      .flatMap((use) => (use.holders.length > 0 ? use.holders : ['all the rest']));
    const sentences = originInWords(origin, accounts.nameOf);
    return [
      holders.length > 0 ? `${origin.symbol}, for ${listInWords(holders)}` : origin.symbol,
      ...indented(origin.issuer === null ? sentences.map((text) => styled('warning', text)) : sentences),
    ];
  });
  return section('Assets', lines);
}

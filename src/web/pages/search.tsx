import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { UnavailableError } from '../../client/index.js';
import { keyHashOf } from '../../protocol/keys/address.js';
import { quote } from '../../protocol/errors.js';
import { printable } from '../../protocol/words/text.js';
import { useAccounts, type Account } from '../keys/keyring.js';
import { Page } from '../parts/layout.js';
import { Loading, Problem } from '../parts/problem.js';
import { readAssets } from '../state/assets.js';
import { client, useLive } from '../state/connection.js';
import { href, redirect } from '../state/route.js';

const SECTIONS = { instance: 'instances', contract: 'contracts', request: 'requests', seal: 'seals' } as const;

async function placeOfId(text: string): Promise<string> {
  const { kind, id } = await client.lookUp(text);
  return href(SECTIONS[kind], id);
}

/** Digits alone may be a height or the start of an id. They are a height if the chain is that long. */
async function placeOf(text: string, held: Account[]): Promise<string | undefined> {
  const lower = text.toLowerCase();
  // Another node's link leads to the same place on this one.
  if (text.includes('#/')) return text.slice(text.indexOf('#/')).replace(/\s/g, '');
  const account = held.find(({ name }) => name.toLowerCase() === lower);
  if (account) return href('accounts', account.address);
  if (lower.startsWith('stp1') && keyHashOf(lower)) return href('accounts', lower);
  if (/^(?:0|[1-9]\d*)$/.test(text) && Number(text) <= (await client.status()).height) return href('blocks', text);
  const asset = (await readAssets()).find(({ symbol }) => symbol.toLowerCase() === lower);
  if (asset) return href('assets', asset.symbol);
  return /^[0-9a-f]{4,64}$/.test(lower) ? placeOfId(lower) : undefined;
}

export function SearchPage({ id: text }: { id: string }): VNode {
  const { held } = useAccounts();
  const { value, error, retry } = useLive(async () => ({ place: await placeOf(text, held) }), text);
  useEffect(() => {
    if (value?.place) redirect(value.place);
  }, [value?.place]);
  if (error === undefined && (!value || value.place)) return <Loading />;
  return (
    <Page kicker="Search" title="Nothing found" lede={`You looked for ${printable(quote(text))}.`} isNarrow>
      <Problem error={error} retry={error instanceof UnavailableError ? retry : undefined} />
      <p>
        Search takes the id of an agreement, contract, request or seal, or at least its first four characters. It also
        takes an address, a block's number, an asset's symbol, or a link from another node's page.
      </p>
    </Page>
  );
}

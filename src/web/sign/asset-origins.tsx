// Who issued each asset, wherever a person is about to sign.
import type { VNode } from 'preact';
import { lookUpOrigin, originInWords, type AssetOrigin } from '../../client/describe/asset-origin.js';
import { printable } from '../../protocol/words/text.js';
import { useAccounts } from '../keys/keyring.js';
import { Notice } from '../parts/layout.js';
import { useCell } from '../state/cell.js';
import { client, connection } from '../state/connection.js';
import { useLoaded } from '../state/loading.js';

export function OriginText({ origin }: { origin: AssetOrigin }): VNode {
  const { nameOf } = useAccounts();
  const sentences = originInWords(origin, nameOf).map((sentence) => <p class="whole">{sentence}</p>);
  return origin.issuer === null ? <Notice tone="caution">{sentences}</Notice> : <>{sentences}</>;
}

function LookedUp({ symbol }: { symbol: string }): VNode {
  const { isLost } = useCell(connection);
  const { value: origin } = useLoaded(() => lookUpOrigin(client, symbol), symbol, isLost);
  return origin ? <OriginText origin={origin} /> : <p class="faint">Looking up its issuer…</p>;
}

export function AssetOrigins({ symbols }: { symbols: readonly string[] }): VNode {
  return (
    <>
      {[...new Set(symbols)].map((symbol) => (
        <div key={symbol} class="small">
          <strong>About {printable(symbol)}</strong>
          <LookedUp symbol={symbol} />
        </div>
      ))}
    </>
  );
}

import type { VNode } from 'preact';
import { shortId } from '../../client/describe/wording.js';
import type { Address } from '../../protocol/keys/address.js';
import { printable } from '../../protocol/words/text.js';
import { useAccounts } from '../keys/keyring.js';
import { href } from '../state/route.js';
import { CopyButton } from './files.js';

export function shortAddress(address: Address): string {
  return `${address.slice(0, 10)}…${address.slice(-6)}`;
}

export function IdLink({ to, id }: { to: 'contracts' | 'instances' | 'requests' | 'seals'; id: string }): VNode {
  return (
    <a href={href(to, id)} title={id}>
      <code>{shortId(id)}</code>
    </a>
  );
}

export function BlockLink({ height }: { height: number }): VNode {
  return <a href={href('blocks', height)}>Block {height}</a>;
}

export function AccountLink({ address }: { address: Address }): VNode {
  const name = useAccounts().nameOf(address);
  return (
    <a href={href('accounts', address)} title={address}>
      {name ?? <code>{shortAddress(address)}</code>}
    </a>
  );
}

/** Whole, for where someone may compare it or pass it on. */
export function WholeId({ id, what }: { id: string; what: string }): VNode {
  return (
    <span class="row id">
      <code class="whole">{printable(id)}</code>
      <CopyButton text={id} label={`Copy ${what}`} />
    </span>
  );
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { actingAddress, useAccounts } from '../keys/keyring.js';
import { Options } from '../parts/fields.js';
import { go, href } from '../state/route.js';

/** Each place with the routes that belong to it. It leads to the first. */
const PLACES: Record<string, [string, ...string[]]> = {
  Write: ['write', 'try'],
  Contracts: ['contracts', 'agree'],
  Agreements: ['instances', 'drafts'],
  Network: ['network', 'blocks', 'requests', 'assets'],
  Account: ['accounts', 'keys', 'seals'],
};

export function Masthead({ section }: { section: string }): VNode {
  return (
    <header class="masthead">
      <div>
        <a class="brand" href={href()}>
          <svg viewBox="0 0 32 32" aria-hidden="true">
            <rect width="32" height="32" rx="8" />
            <g>
              <path d="M5.5 16h12" />
              <circle cx="22" cy="16" r="4.4" />
            </g>
          </svg>
          Stipula
        </a>
        <nav aria-label="Main">
          {Object.entries(PLACES).map(([name, routes]) => (
            <a href={href(routes[0])} aria-current={routes.includes(section) ? 'page' : undefined}>
              {name}
            </a>
          ))}
        </nav>
        <SearchBox />
        <ActingChoice />
      </div>
    </header>
  );
}

function SearchBox(): VNode {
  const [text, setText] = useState('');
  const search = (event: Event): void => {
    event.preventDefault();
    if (text.trim() !== '') go(href('search', text.trim()));
    setText('');
  };
  return (
    <form role="search" onSubmit={search}>
      <input
        type="search"
        aria-label="Search"
        placeholder="Search by any id or address"
        autocapitalize="off"
        autocomplete="off"
        spellcheck={false}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
    </form>
  );
}

function ActingChoice(): VNode {
  const { held, acting } = useAccounts();
  if (!acting) {
    return (
      <a class="button" href={href('keys')}>
        Add a key
      </a>
    );
  }
  return (
    <div class="acting">
      <label class="faint small" for="acting">
        Acting as
      </label>
      <select id="acting" value={acting.address} onChange={(event) => actingAddress.set(event.currentTarget.value)}>
        <Options choices={held.map(({ address, name }) => [address, name])} />
      </select>
    </div>
  );
}

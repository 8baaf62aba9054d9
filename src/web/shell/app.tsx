import type { VNode } from 'preact';
import { useEffect, useErrorBoundary, useRef } from 'preact/hooks';
import { Page } from '../parts/layout.js';
import { Problem } from '../parts/problem.js';
import { Toast } from '../parts/toast.js';
import { useCell } from '../state/cell.js';
import { route } from '../state/route.js';
import { Masthead } from './masthead.js';
import { Ribbons } from './ribbons.js';
import { pageAt } from './routes.js';
import { ThemeChoice } from './theme.js';

export function App(): VNode {
  const parts = useCell(route);
  const place = parts.slice(0, 2).join('/');
  const main = useRef<HTMLElement>(null);
  const lastPlace = useRef(place);
  const focusMain = (): void => main.current?.focus({ preventScroll: true });
  // As after loading a new page, reading starts again at the top.
  useEffect(() => {
    if (lastPlace.current === place) return;
    lastPlace.current = place;
    scrollTo(0, 0);
    focusMain();
  }, [place]);
  return (
    <>
      <button class="skip" onClick={focusMain}>
        Skip to the content
      </button>
      <Masthead section={parts[0] ?? ''} />
      <Ribbons section={parts[0] ?? ''} />
      <main class="page" ref={main} tabIndex={-1}>
        <Guarded key={place}>{pageAt(parts)}</Guarded>
      </main>
      <footer class="colophon">
        <div class="row apart">
          <p>Everything on the ledger is public. Your keys stay in this browser.</p>
          <div class="row roomy">
            <a href="openapi.json">API</a>
            <a href="web/licenses.txt">Licences</a>
            <ThemeChoice />
          </div>
        </div>
      </footer>
      <Toast />
    </>
  );
}

/** A fault in one page leaves the rest of the site usable. */
function Guarded({ children }: { children: VNode }): VNode {
  const [error, retry] = useErrorBoundary((caught) => reportError(caught)) as [unknown, () => void];
  if (error === undefined) return children;
  return (
    <Page title="This page could not be shown" isNarrow>
      <Problem error={error} retry={retry} />
    </Page>
  );
}

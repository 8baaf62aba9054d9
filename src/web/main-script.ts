import { invariant } from '../protocol/errors.js';

/** The page's script element, which carries the worker's address and the nonce for the editor's styles. */
export function mainScript(): HTMLElement {
  const script = document.getElementById('main-script');
  invariant(script, 'the page has its script element');
  return script;
}

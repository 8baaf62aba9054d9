// The page's address is all in the fragment, which a browser never sends to the node.
import { Cell } from './cell.js';

function readRoute(): string[] {
  const parts = location.hash.slice(1).split('/');
  return parts.filter((part) => part !== '').map(decoded);
}

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

export const route = new Cell(readRoute());
addEventListener('hashchange', () => route.set(readRoute()));

export function href(...parts: (string | number)[]): string {
  return `#/${parts.map(encodeURIComponent).join('/')}`;
}

export function go(address: string): void {
  location.hash = address;
}

/** Leaves no step for the Back button. */
export function redirect(address: string): void {
  location.replace(address);
}

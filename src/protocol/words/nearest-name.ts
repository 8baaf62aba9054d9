const MAX_COMPARED_LENGTH = 64;

/** Only ASCII, because `toLowerCase` follows the runtime's Unicode version and suggestions reach receipts. */
function foldCase(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Insertions, deletions, replacements and swaps of neighbours, or more than `most` once it is sure to be. */
function editDistance(a: string, b: string, most: number): number {
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  if (start === a.length || start === b.length) return Math.abs(a.length - b.length);
  if (most === 0 || Math.abs(a.length - b.length) > most) return most + 1;
  const after = (skipA: number, skipB: number): number =>
    1 + editDistance(a.slice(start + skipA), b.slice(start + skipB), most - 1);
  const isSwap = a[start] === b[start + 1] && a[start + 1] === b[start];
  return Math.min(after(1, 1), after(1, 0), after(0, 1), isSwap ? after(2, 2) : most + 1);
}

/** The known name that `name` is most likely a slip for: the first of the nearest, if any is near. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > MAX_COMPARED_LENGTH) return undefined;
  const wanted = foldCase(name);
  let most = Math.min(3, Math.max(1, Math.floor(name.length / 3)));
  let nearest: string | undefined;
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) > most) continue;
    const distance = editDistance(wanted, foldCase(candidate), most);
    if (distance === 0) return candidate;
    if (distance <= most) [nearest, most] = [candidate, distance - 1];
  }
  return nearest;
}

/** A sentence to end an error with, led by a space, or nothing where no name is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? '' : ` Did you mean ${nearest}?`;
}

import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { Options, type Choice } from '../parts/fields.js';
import { useCell } from '../state/cell.js';
import { StoredCell } from '../state/stored-cell.js';

const THEMES: Choice[] = [
  ['system', 'Device’s theme'],
  ['light', 'Light'],
  ['dark', 'Dark'],
];
const theme = new StoredCell('theme', (stored) => THEMES.find(([name]) => name === stored)?.[0] ?? 'system');

export function ThemeChoice(): VNode {
  const chosen = useCell(theme);
  useLayoutEffect(() => void (document.documentElement.dataset['theme'] = chosen), [chosen]);
  return (
    <select aria-label="Theme" value={chosen} onChange={(event) => theme.set(event.currentTarget.value)}>
      <Options choices={THEMES} />
    </select>
  );
}

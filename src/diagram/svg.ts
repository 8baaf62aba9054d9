// Draws a laid-out diagram. There is no script, style element or style attribute, so a strict content security policy
// allows it. Colours are presentation attributes, which any rule of a style sheet for the classes overrides.
import { ANY_STATE } from './diagram.js';
import { type Box, ENTRY_HEIGHT, TEXT } from './geometry.js';
import type { DiagramLayout, PlacedEdge, PlacedState } from './layout.js';

type Attributes = Record<string, string | number | undefined>;

const PAPER = '#ffffff';
const FONT = 'system-ui, -apple-system, Segoe UI, Helvetica, Arial, sans-serif';
const ARROW_COLOURS = { call: '#334155', deadline: '#1d4ed8', undecided: '#7e22ce', unreachable: '#b91c1c' } as const;
const STATE_COLOURS = {
  plain: { fill: '#f1f5f9', stroke: '#475569', text: '#0f172a' },
  unreachable: { fill: PAPER, stroke: '#94a3b8', text: '#64748b' },
  stalled: { fill: '#fef3c7', stroke: '#b45309', text: '#78350f' },
  locked: { fill: '#fee2e2', stroke: '#b91c1c', text: '#7f1d1d' },
  present: { fill: '#0f766e', stroke: '#134e4a', text: PAPER },
} as const;

export function svgOf({ title, width, height, states, edges }: DiagramLayout, presentState?: string): string {
  const root = { xmlns: 'http://www.w3.org/2000/svg', class: 'stipula-diagram', role: 'img', width, height };
  const font = { 'font-family': FONT, 'font-size': TEXT.labelSize, 'text-anchor': 'middle' };
  const parts = [
    element('title', {}, escaped(`The states of ${title}`)),
    element('defs', {}, Object.entries(ARROW_COLOURS).map(arrowhead).join('')),
    element('rect', { class: 'paper', width, height, fill: PAPER }),
    ...edges.map(arrow),
    ...edges.map(arrowLabel),
    ...states.filter(({ initial }) => initial).map(entry),
    ...states.map((state) => stateBox(state, state.name === presentState)),
  ];
  return `${element('svg', { ...root, viewBox: `0 0 ${width} ${height}`, ...font }, `\n${parts.join('\n')}\n`)}\n`;
}

function arrowhead([look, fill]: [string, string]): string {
  const size = { viewBox: '0 0 10 10', refX: 9, refY: 5, markerWidth: 9, markerHeight: 9 };
  const head = element('path', { class: `arrowhead ${look}`, d: 'M0 1L10 5L0 9z', fill });
  return element('marker', { id: `stipula-${look}`, ...size, markerUnits: 'userSpaceOnUse', orient: 'auto' }, head);
}

function lookOf({ kind, unreachable, undecided }: PlacedEdge): keyof typeof ARROW_COLOURS {
  return unreachable ? 'unreachable' : undecided ? 'undecided' : kind;
}

function arrow(edge: PlacedEdge): string {
  const look = lookOf(edge);
  return element('path', {
    class: classes('arrow', edge.kind, look),
    ...stroke(edge.d, look),
    'stroke-dasharray': edge.unreachable ? '2 3' : edge.kind === 'deadline' ? '6 4' : undefined,
  });
}

function stroke(d: string, look: keyof typeof ARROW_COLOURS): Attributes {
  return { d, fill: 'none', stroke: ARROW_COLOURS[look], 'stroke-width': 1.3, 'marker-end': `url(#stipula-${look})` };
}

function arrowLabel(edge: PlacedEdge): string {
  const look = lookOf(edge);
  const backing = element('rect', { class: 'paper', ...rectangle(edge.labelBox), rx: 4, fill: PAPER });
  const attributes = { class: classes('label', edge.kind, look), 'data-line': edge.line, fill: ARROW_COLOURS[look] };
  return element('g', attributes, backing + textLines(edge.label, edge.labelBox, () => ({})));
}

function entry({ x, y, height }: PlacedState): string {
  const top = y - height / 2;
  const dot = element('circle', {
    class: 'arrowhead call',
    cx: x,
    cy: top - ENTRY_HEIGHT,
    r: 5,
    fill: ARROW_COLOURS.call,
  });
  return dot + element('path', { class: 'arrow call', ...stroke(`M${x} ${top - ENTRY_HEIGHT}V${top}`, 'call') });
}

function stateBox(state: PlacedState, isPresent: boolean): string {
  const marks = (['locked', 'stalled', 'unreachable'] as const).filter((mark) => state[mark]);
  const { fill, stroke, text } = STATE_COLOURS[isPresent ? 'present' : (marks[0] ?? 'plain')];
  const dashes = state.unreachable || state.name === ANY_STATE ? '4 3' : undefined;
  const border = { fill, stroke, 'stroke-width': 1.3, 'stroke-dasharray': dashes };
  const rings = (state.final ? [0, 3] : [0]).map((inset) =>
    element('rect', { ...rectangle(state, inset), rx: 10 - inset, ...border }),
  );
  const name = { 'font-size': TEXT.stateSize, 'font-weight': 600 };
  const words = textLines(state.label, state, (place) => ({ fill: text, ...(place === 0 ? name : {}) }));
  const names = classes('state', ...marks, state.final && 'final', isPresent && 'present');
  return element('g', { class: names }, rings.join('') + words);
}

function textLines(lines: string[], { x, y }: Box, look: (place: number) => Attributes): string {
  const baseline = (place: number): number => y + 4 + (place - (lines.length - 1) / 2) * TEXT.lineHeight;
  return lines.map((line, place) => element('text', { x, y: baseline(place), ...look(place) }, escaped(line))).join('');
}

function rectangle({ x, y, width, height }: Box, inset = 0): Attributes {
  return { x: x - width / 2 + inset, y: y - height / 2 + inset, width: width - 2 * inset, height: height - 2 * inset };
}

function classes(...names: (string | false)[]): string {
  return [...new Set(names.filter(Boolean))].join(' ');
}

/** `content` is markup. */
function element(name: string, attributes: Attributes, content?: string): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escaped(String(value))}"`,
  );
  return `<${name}${written.join('')}${content === undefined ? '/>' : `>${content}</${name}>`}`;
}

/** XML has no way to write the last two characters of the first plane. */
function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`).replace(/[\uFFFE\uFFFF]/g, '\uFFFD');
}

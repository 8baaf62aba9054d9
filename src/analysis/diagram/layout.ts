// Places a diagram's states and arrows, from top to bottom. The result is plain JSON that any renderer can draw.
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel, type Point } from '@dagrejs/dagre';
import type { Diagram, DiagramEdge, DiagramState } from './diagram.js';

/** In pixels. Boxes are sized for these. */
export const TEXT = { stateSize: 13, labelSize: 12, lineHeight: 15 } as const;
const MARGIN = 12;
/** Above the first state, for the arrow that comes from the agreement. */
export const ENTRY_HEIGHT = 28;
const LOOP_WIDTH = 26;
/** Past this many arrows, laying them out well would take seconds. */
const MOST_ROUTED = 80;

/** `x` and `y` are its centre. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export type PlacedState = DiagramState & Box;

export interface PlacedEdge extends DiagramEdge {
  /** SVG path data. It ends on the border of the state that it enters. */
  d: string;
  labelBox: Box;
}

export interface DiagramLayout {
  title: string;
  width: number;
  height: number;
  states: PlacedState[];
  edges: PlacedEdge[];
}

type Size = Pick<Box, 'width' | 'height'>;

export function layOutDiagram(diagram: Diagram): DiagramLayout {
  const isSmall = Math.max(diagram.edges.length, diagram.states.length) <= MOST_ROUTED;
  return (isSmall ? inLayers(diagram) : undefined) ?? inOneColumn(diagram);
}

/** Undefined where the library gives up, as it does on a few graphs with parallel arrows. */
function inLayers({ title, states, edges }: Diagram): DiagramLayout | undefined {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ nodesep: 26, edgesep: 14, ranksep: 44, marginx: MARGIN, marginy: MARGIN });
  const ids = new Map(states.map(({ name }, place) => [name, `s${place}`]));
  const idOf = (name: string): string => ids.get(name) ?? '';
  for (const state of states) graph.setNode(idOf(state.name), stateSize(state));
  // The agreement is a node too, so that nothing else is put where its arrow goes.
  graph.setNode('agreement', { width: 1, height: 1 });
  graph.setEdge('agreement', idOf(states.find(({ initial }) => initial)?.name ?? ''), { weight: 8 }, 'entry');
  edges.forEach((edge, place) => graph.setEdge(idOf(edge.from), idOf(edge.to), { ...labelSize(edge), labelpos: 'c' }, `e${place}`));
  try {
    layout(graph);
  } catch {
    return undefined;
  }
  const placed = states.map((state) => ({ ...state, ...stateSize(state), ...centreOf(graph.node(idOf(state.name))) }));
  const boxes = new Map(placed.map((state) => [state.name, state]));
  const routed = edges.map((edge, place) => {
    const route = graph.edge(idOf(edge.from), idOf(edge.to), `e${place}`);
    const labelBox = { ...labelSize(edge), ...centreOf(route) };
    const box = boxes.get(edge.from);
    return { ...edge, labelBox, d: box && edge.from === edge.to ? loop(box, labelBox) : curve(route.points ?? []) };
  });
  return { title, ...extentOf(placed, routed, graph.graph().width), states: placed, edges: routed };
}

/** Each state has a row, as high as the labels of the arrows that leave it. */
function inOneColumn({ title, states, edges }: Diagram): DiagramLayout {
  const left = MARGIN + states.reduce((most, state) => Math.max(most, stateSize(state).width), 0);
  const leaving = new Map<string, DiagramEdge[]>(states.map(({ name }) => [name, []]));
  for (const edge of edges) leaving.get(edge.from)?.push(edge);
  const labels = new Map<DiagramEdge, Box>();
  let top = MARGIN + ENTRY_HEIGHT;
  const placed = states.map((state) => {
    const size = stateSize(state);
    const box = { ...state, ...size, x: left - size.width / 2, y: top + size.height / 2 };
    top += size.height;
    for (const edge of leaving.get(state.name) ?? []) {
      const { width, height } = labelSize(edge);
      labels.set(edge, { width, height, x: left + 2 * LOOP_WIDTH + width / 2, y: top + height / 2 });
      top += height + 4;
    }
    top += MARGIN;
    return box;
  });
  const rows = new Map(placed.map(({ name, y }) => [name, y]));
  const routed = [...labels].map(([edge, labelBox]) => {
    const bend = { x: left + 2 * LOOP_WIDTH, y: labelBox.y };
    const [from = 0, to = 0] = [rows.get(edge.from), rows.get(edge.to)];
    const d = curve([{ x: left, y: from + 6 }, bend, { x: bend.x, y: to - 6 }, { x: left, y: to - 6 }]);
    return { ...edge, labelBox, d };
  });
  return { title, ...extentOf(placed, routed), states: placed, edges: routed };
}

function extentOf(states: Box[], edges: PlacedEdge[], leastWidth = 0): Size {
  const size = { width: Math.ceil(leastWidth), height: 0 };
  for (const { x, y, width, height } of [...states, ...edges.map(({ labelBox }) => labelBox)]) {
    size.width = Math.max(size.width, Math.ceil(x + width / 2 + MARGIN));
    size.height = Math.max(size.height, Math.ceil(y + height / 2 + MARGIN));
  }
  return size;
}

function centreOf({ x = 0, y = 0 }: Partial<Point>): Point {
  return { x: Math.round(x), y: Math.round(y) };
}

function stateSize({ label: [name = '', ...notes] }: DiagramState): Size {
  const width = Math.max(44, textWidth([name], TEXT.stateSize * 1.08), textWidth(notes, TEXT.labelSize)) + 28;
  return { width, height: 34 + notes.length * TEXT.lineHeight };
}

function labelSize({ label }: DiagramEdge): Size {
  return { width: textWidth(label, TEXT.labelSize) + 8, height: label.length * TEXT.lineHeight + 4 };
}

/** A generous guess, since the reader's font is not known. It is even, so that centred boxes fall on whole pixels. */
function textWidth(lines: string[], size: number): number {
  const ems = (character: string): number => {
    if (/[ fijlrt.,:;!'()|]/.test(character)) return 0.36;
    return /[mwMW\u1100-\u{10ffff}]/u.test(character) ? 1 : /[A-Z=<>&+]/.test(character) ? 0.74 : 0.61;
  };
  const widest = lines.reduce((most, line) => Math.max(most, Array.from(line, ems).reduce((a, b) => a + b, 0)), 0);
  return 2 * Math.ceil((widest * size) / 2);
}

/** Straight from point to point, with the corners rounded off. */
function curve(points: Point[]): string {
  const at = ({ x, y }: Point): string => `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;
  const halfway = (a: Point, b: Point): Point => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
  const parts = points.map((point, place) => {
    const [before, after] = [points[place - 1], points[place + 1]];
    if (!before || !after) return `${before ? 'L' : 'M'}${at(point)}`;
    return `L${at(halfway(before, point))}Q${at(point)} ${at(halfway(point, after))}`;
  });
  return parts.join('');
}

function loop(state: Box, label: Box): string {
  const [side, far] = [state.x + state.width / 2, label.x - label.width / 2 + 6];
  return `M${side} ${state.y - 8}C${far} ${state.y - 22} ${far} ${state.y + 22} ${side} ${state.y + 8}`;
}

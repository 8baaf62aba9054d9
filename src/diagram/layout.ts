// Places a diagram's states and arrows, from top to bottom. The result is plain JSON that any renderer can draw.
import { append } from '../checker/append.js';
import type { Diagram, DiagramEdge, DiagramState } from './diagram.js';
import {
  type Box,
  ENTRY_HEIGHT,
  extentOf,
  labelSize,
  MARGIN,
  pathThrough,
  type Placement,
  stateSize,
} from './geometry.js';
import { inLayers } from './layers.js';

/** Past this many arrows or states, laying them out in layers would take seconds. */
const MOST_IN_LAYERS = 60;
const BEND_WIDTH = 40;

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

export function layOutDiagram(diagram: Diagram): DiagramLayout {
  const { title, states } = diagram;
  const isSmall = Math.max(diagram.edges.length, states.length) <= MOST_IN_LAYERS;
  const edges = isSmall ? diagram.edges : namingTargets(diagram);
  const placement = isSmall ? inLayers(diagram) : inOneColumn({ ...diagram, edges });
  return {
    title,
    ...extentOf(placement),
    states: placement.states.flatMap((box, place) => (states[place] ? [{ ...states[place], ...box }] : [])),
    edges: placement.routes.flatMap(({ points, labelBox }, place) =>
      edges[place] ? [{ ...edges[place], d: pathThrough(points), labelBox }] : [],
    ),
  };
}

/** In one column the arrows run together, and the eye cannot follow them. */
function namingTargets({ states, edges }: Diagram): DiagramEdge[] {
  const names = new Map(states.map(({ name, label }) => [name, label[0]]));
  return edges.map((edge) => ({ ...edge, label: [...edge.label, `→ ${names.get(edge.to)}`] }));
}

/** Each state has a row, as high as the labels of the arrows that leave it. */
function inOneColumn({ states, edges }: Diagram): Placement {
  const right = MARGIN + states.reduce((most, state) => Math.max(most, stateSize(state).width), 0);
  const leaving = new Map<string, DiagramEdge[]>();
  for (const edge of edges) append(leaving, edge.from, edge);
  const labelRows = new Map<DiagramEdge, number>();
  const stateRows = new Map<string, number>();
  let top = MARGIN + ENTRY_HEIGHT;
  const takeRow = (height: number): number => (top += height + 6) - 6 - height / 2;
  const boxes = states.map((state) => {
    const size = stateSize(state);
    const y = takeRow(size.height);
    stateRows.set(state.name, y);
    for (const edge of leaving.get(state.name) ?? []) labelRows.set(edge, takeRow(labelSize(edge).height));
    return { ...size, x: right - size.width / 2, y };
  });
  const routes = edges.map((edge) => {
    const [from = 0, to = 0, y = 0] = [stateRows.get(edge.from), stateRows.get(edge.to), labelRows.get(edge)];
    const [size, x] = [labelSize(edge), right + BEND_WIDTH];
    const points = [
      { x: right, y: from + 6 },
      { x, y },
      { x, y: to - 6 },
      { x: right, y: to - 6 },
    ];
    return { points, labelBox: { ...size, x: x + 4 + size.width / 2, y } };
  });
  return { states: boxes, routes };
}

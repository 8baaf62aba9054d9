// Places a diagram in layers with dagre, which is given a few different starts because none suits every contract.
import * as library from '@dagrejs/dagre';
import { append } from '../checker/append.js';
import type { Diagram, DiagramEdge } from './diagram.js';
import {
  type Box,
  cornerOf,
  crossingsIn,
  extentOf,
  labelSize,
  MARGIN,
  type Placement,
  type Point,
  type Size,
  stateSize,
} from './geometry.js';

/** What we use of the library. Its own declarations import without file endings, which Node's resolution refuses. */
interface LayoutGraph {
  setGraph(options: object): void;
  setNode(id: string, size: Size): void;
  setEdge(from: string, to: string, label: object): void;
  node(id: string): Box;
  edge(from: string, to: string): Box & { points: Point[] };
}
const dagre = library as unknown as { Graph: new () => LayoutGraph; layout(graph: LayoutGraph): void };

const SPACING = { nodesep: 22, edgesep: 12, ranksep: 56, marginx: MARGIN, marginy: MARGIN };
const LOOP = { width: 24, height: 16 };
const MOST_ARROWS_FOR_RETRIES = 24;
const RETRIES = 8;
/** How far an arrow can always run beside the library's way. */
const NEAR_PX = 8;
/** A crossing is as bad as this much more width. */
const CROSSING_PX = 150;

export function inLayers(diagram: Diagram): Placement {
  const { edges } = diagram;
  const badness = (each: Placement): number => CROSSING_PX * crossingsIn(each) + extentOf(each).width;
  let best = placed(diagram, edges);
  for (let turn = 0; edges.length <= MOST_ARROWS_FOR_RETRIES && turn < RETRIES && crossingsIn(best) > 0; turn++) {
    const first = Math.floor((turn * edges.length) / RETRIES);
    const order = [...edges.slice(first), ...edges.slice(0, first)];
    const other = placed(diagram, turn % 2 === 0 ? order.reverse() : order);
    if (badness(other) < badness(best)) best = other;
  }
  return best;
}

/** The arrows between two states go to the library as one, whose label is all of theirs: it tangles parallel ones. */
function placed({ states, edges }: Diagram, order: DiagramEdge[]): Placement {
  const graph = new dagre.Graph();
  graph.setGraph({ ...SPACING });
  const ids = new Map(states.map(({ name }, place) => [name, `s${place}`]));
  const idOf = (name: string): string => ids.get(name) ?? '';
  // The agreement is the first node, so that the first state comes on top and nothing lies where its arrow goes.
  graph.setNode('agreement', { width: 1, height: 1 });
  const turns = new Map(order.map(({ to }, turn) => [to, turn]));
  const inTurn = states.toSorted((a, b) => (turns.get(a.name) ?? 0) - (turns.get(b.name) ?? 0));
  for (const state of inTurn) graph.setNode(idOf(state.name), stateSize(state));
  for (const { name } of states.filter(({ initial }) => initial)) graph.setEdge('agreement', idOf(name), { weight: 8 });
  const bundles = new Map<string, DiagramEdge[]>();
  for (const edge of order) append(bundles, `${idOf(edge.from)} ${idOf(edge.to)}`, edge);
  const ends = (key: string): [string, string] => key.split(' ') as [string, string];
  for (const [key, bundle] of bundles) graph.setEdge(...ends(key), { ...bundleSize(bundle), labelpos: 'c' });
  dagre.layout(graph);

  const boxes = states.map((state) => ({ ...stateSize(state), ...rounded(graph.node(idOf(state.name))) }));
  const ways = new Map([...bundles.keys()].map((key) => [key, graph.edge(...ends(key))]));
  const routes = new Map<DiagramEdge, Placement['routes'][number]>();
  for (const [key, bundle] of bundles) {
    const [from, to] = ends(key);
    const [source, target] = [graph.node(from), graph.node(to)];
    const obstacles = [...boxes, ...[...ways].flatMap(([other, way]) => (other === key ? [] : [way]))];
    const found =
      from === to ? loops(bundle, source) : strands(bundle, graph.edge(from, to), [source, target], obstacles);
    bundle.forEach((edge, place) => found[place] && routes.set(edge, found[place]));
  }
  return {
    states: boxes,
    routes: edges.flatMap((edge) => routes.get(edge) ?? []),
  };
}

/** Labels stand side by side, but those of loops one above another. */
function bundleSize(bundle: DiagramEdge[]): Size {
  const [widths, heights] = [bundle.map((edge) => labelSize(edge).width), bundle.map((edge) => labelSize(edge).height)];
  const sum = (sizes: number[]): number => sizes.reduce((a, b) => a + b + 6);
  if (bundle[0]?.from === bundle[0]?.to) return { width: Math.max(...widths) + LOOP.width, height: sum(heights) };
  return { width: sum(widths), height: Math.max(...heights) };
}

/** Each goes upright through its label, and keeps to the library's way elsewhere. */
function strands(
  bundle: DiagramEdge[],
  way: Box & { points: Point[] },
  [source, target]: [Box, Box],
  obstacles: Box[],
): Placement['routes'] {
  const down = Math.sign(target.y - source.y);
  const whole = bundleSize(bundle);
  const inner = way.points.slice(1, -1);
  let left = way.x - whole.width / 2;
  return bundle.map((edge) => {
    const size = labelSize(edge);
    const labelBox = { ...size, ...rounded({ x: left + size.width / 2, y: way.y }) };
    left += size.width + 6;
    const offset = labelBox.x - way.x;
    const isClear = inner.every(({ x, y }) => !obstacles.some((box) => contains(box, { x: x + offset, y })));
    const apart = isClear ? offset : Math.sign(offset) * NEAR_PX;
    const middle = inner.flatMap(({ x, y }) =>
      Math.abs(y - way.y) < 1
        ? [-down, down].map((side) => cornerOf({ ...labelBox, height: whole.height + 8 }, 0, side))
        : [{ x: x + apart, y }],
    );
    const [first = target, last = source] = [middle[0], middle.at(-1)];
    return { labelBox, points: [port(source, first, down), ...middle, port(target, last, -down)] };
  });
}

/** On the top or the bottom of a state, the further to a side the further that way the arrow runs. */
function port(state: Box, toward: Point, sideY: number): Point {
  const offset = toward.x - state.x;
  return cornerOf(state, (0.8 * offset) / (Math.abs(offset) + state.width / 2), sideY);
}

function loops(bundle: DiagramEdge[], state: Box): Placement['routes'] {
  const side = state.x + state.width / 2;
  let top = state.y - bundleSize(bundle).height / 2;
  return bundle.map((edge, place) => {
    const size = labelSize(edge);
    const labelBox = { ...size, ...rounded({ x: side + LOOP.width + 2 + size.width / 2, y: top + size.height / 2 }) };
    top += size.height + 6;
    const room = (state.height - 10) / bundle.length;
    const y = state.y + room * (place - (bundle.length - 1) / 2);
    const at = (sign: number): Point[] => [
      { x: side, y: y + (sign * room) / 3 },
      { x: side + LOOP.width, y: labelBox.y + (sign * LOOP.height) / 2 },
    ];
    return { labelBox, points: [...at(-1), ...at(1).reverse()] };
  });
}

function rounded({ x, y }: Point): Point {
  return { x: Math.round(x), y: Math.round(y) };
}

function contains(box: Box, { x, y }: Point): boolean {
  return Math.abs(x - box.x) < box.width / 2 + NEAR_PX && Math.abs(y - box.y) < box.height / 2 + NEAR_PX;
}

// The sizes and shapes that a diagram is made of, in pixels.
import type { DiagramEdge, DiagramState } from './diagram.js';

/** Boxes are sized for these. */
export const TEXT = { stateSize: 13, labelSize: 12, lineHeight: 15 } as const;
/** Above the first state, for the arrow that comes from the agreement. */
export const ENTRY_HEIGHT = 28;
export const MARGIN = 12;

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are its centre. */
export type Box = Point & Size;

/** Where a diagram's states and arrows go, in the diagram's own order. */
export interface Placement {
  states: Box[];
  routes: { points: Point[]; labelBox: Box }[];
}

export function stateSize({ label: [name = '', ...notes] }: DiagramState): Size {
  const width = Math.max(44, textWidth([name], TEXT.stateSize * 1.08), textWidth(notes, TEXT.labelSize)) + 28;
  return { width, height: 34 + notes.length * TEXT.lineHeight };
}

export function labelSize({ label }: DiagramEdge): Size {
  return { width: textWidth(label, TEXT.labelSize) + 8, height: label.length * TEXT.lineHeight + 4 };
}

/** A generous guess, since the reader's font is not known. It is even, so that centred boxes fall on whole pixels. */
function textWidth(lines: string[], size: number): number {
  const ems = (character: string): number => {
    if (/[ fijlrt.,:;!'()|]/.test(character)) return 0.36;
    return /[mwMW\u1100-\u{10ffff}]/u.test(character) ? 1 : /[A-Z=<>&+]/.test(character) ? 0.76 : 0.62;
  };
  const widest = lines.reduce(
    (most, line) =>
      Math.max(
        most,
        Array.from(line, ems).reduce((a, b) => a + b, 0),
      ),
    0,
  );
  return 2 * Math.ceil((widest * size) / 2);
}

export function extentOf({ states, routes }: Placement): Size {
  const corners = [...states, ...routes.map(({ labelBox }) => labelBox)].map((box) => cornerOf(box, 1, 1));
  const size = { width: 0, height: 0 };
  for (const { x, y } of [...corners, ...routes.flatMap(({ points }) => points)]) {
    size.width = Math.max(size.width, Math.ceil(x + MARGIN));
    size.height = Math.max(size.height, Math.ceil(y + MARGIN));
  }
  return size;
}

/** Each side is -1, 0 or 1: (0, -1) is the middle of the top. */
export function cornerOf({ x, y, width, height }: Box, sideX: number, sideY: number): Point {
  return { x: x + (sideX * width) / 2, y: y + (sideY * height) / 2 };
}

/** SVG path data: straight from point to point, with the corners rounded off. */
export function pathThrough(points: Point[]): string {
  const at = ({ x, y }: Point): string => `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;
  const toward = (corner: Point, other: Point): Point => {
    const part = Math.min(0.5, 24 / Math.hypot(other.x - corner.x, other.y - corner.y));
    return { x: corner.x + (other.x - corner.x) * part, y: corner.y + (other.y - corner.y) * part };
  };
  const parts = points.map((point, place) => {
    const [before, after] = [points[place - 1], points[place + 1]];
    if (!before || !after) return `${before ? 'L' : 'M'}${at(point)}`;
    return `L${at(toward(point, before))}Q${at(point)} ${at(toward(point, after))}`;
  });
  return parts.join('');
}

/** How often an arrow crosses another, another's label or a state. */
export function crossingsIn({ states, routes }: Placement): number {
  const diagonals = (box: Box): Point[] => [
    cornerOf(box, -0.9, -0.9),
    cornerOf(box, 0.9, 0.9),
    cornerOf(box, -0.9, 0.9),
    cornerOf(box, 0.9, -0.9),
  ];
  let count = 0;
  for (const route of routes) {
    const others = routes.filter((other) => other !== route);
    const obstacles = [...states, ...others.map(({ labelBox }) => labelBox)].map(diagonals);
    for (const line of [...obstacles, ...others.map(({ points }) => points)]) if (cross(route.points, line)) count++;
  }
  return count;
}

function cross(first: Point[], second: Point[]): boolean {
  const segments = (points: Point[]): [Point, Point][] =>
    points.slice(1).map((end, place) => [points[place] ?? end, end]);
  const side = ([a, b]: [Point, Point], { x, y }: Point): number => (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);
  const parts = (line: [Point, Point], [a, b]: [Point, Point]): boolean => side(line, a) * side(line, b) < 0;
  const others = segments(second);
  return segments(first).some((one) => others.some((other) => parts(one, other) && parts(other, one)));
}

// Draws the checker's layout as elements, so that no text of a contract is ever parsed as markup.
import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import { ENTRY_HEIGHT, MARGIN, TEXT, type Box } from '../../diagram/geometry.js';
import type { DiagramLayout, PlacedEdge, PlacedState } from '../../diagram/layout.js';

interface StateDiagramProps {
  diagram: DiagramLayout;
  present?: string | undefined;
  isStale?: boolean | undefined;
  /** Scrolls where it does not fit, and does not shrink. */
  isFullSize?: boolean;
}

function classesOf(flags: Record<string, boolean | undefined>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(' ');
}

function inWords({ states, edges }: DiagramLayout, present: string | undefined): string {
  const names = new Map(states.map(({ name, label }) => [name, label[0]]));
  const arrows = edges.map(({ from, to, label }) => `From ${names.get(from)} to ${names.get(to)}: ${label.join(' ')}.`);
  return [...(present === undefined ? [] : [`The present state is ${names.get(present)}.`]), ...arrows].join(' ');
}

export function StateDiagram({ diagram, present, isStale, isFullSize }: StateDiagramProps): VNode {
  const { width, height, states, edges } = diagram;
  const id = useId();
  const topOf = (state: PlacedState): number => rectangleOf(state).y - (state.initial ? ENTRY_HEIGHT : 0) - MARGIN;
  const top = states.reduce((least, state) => Math.min(least, topOf(state)), height);
  const isOpen = ({ from }: PlacedEdge): boolean => from === present;
  const lookOf = (edge: PlacedEdge): string =>
    classesOf({ edge: true, [edge.kind]: true, open: isOpen(edge), unreachable: edge.unreachable });
  const head = (open: boolean): string => `url(#${id}-${open ? 'open' : 'plain'})`;
  return (
    <figure class={classesOf({ diagram: true, stale: isStale, 'full-size': isFullSize })}>
      <div tabIndex={isFullSize ? 0 : undefined}>
        <svg role="img" aria-label="State diagram" viewBox={`0 ${top} ${width} ${height - top}`} width={width}>
          <desc>{inWords(diagram, present)}</desc>
          {['plain', 'open'].map((look) => (
            <marker
              id={`${id}-${look}`}
              class={look}
              viewBox="0 0 10 10"
              refX="9"
              refY="5"
              markerWidth="9"
              markerHeight="9"
              markerUnits="userSpaceOnUse"
              orient="auto"
            >
              <path d="M0 1L10 5L0 9z" />
            </marker>
          ))}
          {edges.map((edge) => (
            <path class={lookOf(edge)} d={edge.d} marker-end={head(isOpen(edge))} />
          ))}
          {edges.map((edge) => (
            <g class={lookOf(edge)}>
              <rect {...rectangleOf(edge.labelBox)} />
              <Lines lines={edge.label} box={edge.labelBox} />
            </g>
          ))}
          {states
            .filter(({ initial }) => initial)
            .map(({ x, y, height: tall }) => (
              <>
                <circle cx={x} cy={y - tall / 2 - ENTRY_HEIGHT} r="4" />
                <path
                  class="edge"
                  d={`M${x} ${y - tall / 2 - ENTRY_HEIGHT}v${ENTRY_HEIGHT}`}
                  marker-end={head(false)}
                />
              </>
            ))}
          {states.map((state) => (
            <State key={state.name} state={state} isPresent={state.name === present} />
          ))}
        </svg>
      </div>
      {edges.some(({ kind }) => kind === 'deadline') && (
        <figcaption class="faint small">A solid arrow is a party's call. A dashed one is a deadline.</figcaption>
      )}
    </figure>
  );
}

function rectangleOf({ x, y, width, height }: Box): Box {
  return { x: x - width / 2, y: y - height / 2, width, height };
}

function Lines({ lines, box: { x, y } }: { lines: string[]; box: Box }): VNode {
  return (
    <>
      {lines.map((line, index) => (
        <text x={x} y={y + (index - (lines.length - 1) / 2) * TEXT.lineHeight}>
          {line}
        </text>
      ))}
    </>
  );
}

function State({ state, isPresent }: { state: PlacedState; isPresent: boolean }): VNode {
  const { final, unreachable, locked, stalled } = state;
  return (
    <g
      class={classesOf({ state: true, final, unreachable, locked, stalled, present: isPresent })}
      aria-current={isPresent || undefined}
    >
      {isPresent && <rect class="halo" {...rectangleOf(state)} rx="17" />}
      <rect {...rectangleOf(state)} rx="17" />
      <Lines lines={state.label} box={state} />
    </g>
  );
}

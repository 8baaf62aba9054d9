import type { Diagram, DiagramState } from './diagram.js';

const STYLES = {
  unreachable: 'fill:#f4f4f5,stroke:#a1a1aa,stroke-dasharray:4 3,color:#71717a',
  stalled: 'fill:#fef3c7,stroke:#b45309,color:#78350f',
  locked: 'fill:#fee2e2,stroke:#b91c1c,color:#7f1d1d',
} as const;

const PLAIN_NAME = /^[a-z][a-z\d]*$/i;
const KEYWORD = /^(?:acc(?:title|descr)|as$|class|click|default|hide|href|note|root|scale|state|style)|direction$/i;

/** A Mermaid state diagram. A state whose name could be read as syntax goes by a number. */
export function mermaidOf({ states, edges }: Diagram): string {
  const ids = new Map(
    states.map(({ name }, place) => [name, PLAIN_NAME.test(name) && !KEYWORD.test(name) ? name : `s_${place}`]),
  );
  const idsOf = (mark: keyof DiagramState): (string | undefined)[] =>
    states.filter((state) => state[mark]).map(({ name }) => ids.get(name));
  const marks = (['unreachable', 'stalled', 'locked'] as const).filter((mark) => idsOf(mark).length > 0);
  const lines = [
    ...states
      .filter(({ name, label }) => label.join() !== ids.get(name))
      .map(({ name, label }) => `state "${escaped(label)}" as ${ids.get(name)}`),
    ...idsOf('initial').map((id) => `[*] --> ${id}`),
    ...edges.map(({ from, to, label }) => `${ids.get(from)} --> ${ids.get(to)} : ${escaped(label)}`),
    ...idsOf('final').map((id) => `${id} --> [*]`),
    ...marks.flatMap((mark) => [`classDef ${mark} ${STYLES[mark]}`, `class ${idsOf(mark).join(',')} ${mark}`]),
  ];
  return `stateDiagram-v2\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

/** Mermaid reads `#58;` as the character of that number. It takes the word `direction` for a command wherever it is. */
function escaped(lines: string[]): string {
  const entity = (character: string): string => `#${character.codePointAt(0)};`;
  return lines
    .map((line) => line.replace(/[^\p{L}\p{M}\p{N} _.,+=/()-]|d(?=irection\s)|(?<=^|[ _])_|_(?= |$)/giu, entity))
    .join('<br>');
}

// The pieces in which a contract is shown, wherever it appears.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DiagramLayout } from '../../diagram/layout.js';
import type { Diagnostic } from '../../client/index.js';
import { counted } from '../../protocol/words/english.js';
import { printable, printableLines } from '../../protocol/words/text.js';
import { useFindings, type ReadContract } from '../compiler/contracts.js';
import { StateDiagram } from './diagram.js';
import { Dialog } from './dialog.js';
import { Badge, Card, Notice } from './layout.js';
import { Loading, Problem } from './problem.js';
import { Source } from './source.js';

export function titleOf({ name }: { name?: string | null | undefined }): string {
  return printable(name ?? 'Unnamed contract');
}

interface DiagramCardProps {
  /** Undefined while it is being laid out. */
  diagram: DiagramLayout | undefined;
  present?: string;
  isStale?: boolean;
}

/** A diagram that is wider than this shrinks to fit its card. */
const CARD_WIDTH = 440;

export function DiagramCard({ diagram, present, isStale }: DiagramCardProps): VNode {
  const [isEnlarged, setEnlarged] = useState(false);
  const enlarge = diagram && diagram.width > CARD_WIDTH && (
    <button class="plain" onClick={() => setEnlarged(true)}>
      Enlarge
    </button>
  );
  return (
    <Card title="States" aside={isStale ? <span class="faint small">As it last compiled</span> : enlarge}>
      {diagram ? <StateDiagram diagram={diagram} present={present} isStale={isStale} /> : <Loading />}
      {diagram && isEnlarged && (
        <Dialog title={`The states of ${diagram.title}`} onClose={() => setEnlarged(false)}>
          <StateDiagram diagram={diagram} present={present} isFullSize />
          <p>
            <button onClick={() => setEnlarged(false)}>Close</button>
          </p>
        </Dialog>
      )}
    </Card>
  );
}

const ALARMS: Partial<Record<ReadContract['verdict'], string>> = {
  differs: 'This contract is not as it reads',
  newer_compiler: 'This contract cannot be checked',
};

export function Concerns({ contract: { verdict, concerns } }: { contract: ReadContract }): VNode | null {
  if (concerns.length === 0) return null;
  const alarm = ALARMS[verdict];
  return (
    <Notice tone={alarm ? 'bad' : 'caution'} title={alarm ?? 'Take note'}>
      {concerns.map((concern) => (
        <p>{concern}</p>
      ))}
    </Notice>
  );
}

export function SourceCard({ source }: { source: string }): VNode {
  return (
    <Card title="The contract's text" aside={<Badge tone="good">Matches what runs</Badge>}>
      <Source text={source} />
    </Card>
  );
}

/** A source that does not compile to the bytecode would only mislead, so the bytecode is shown in its place. */
export function ContractText({ contract: { source, bytecode, bytecodeMatches } }: { contract: ReadContract }): VNode {
  return source !== null && bytecodeMatches ? <SourceCard source={source} /> : <BytecodeCard bytecode={bytecode} />;
}

export function BytecodeCard({ bytecode }: { bytecode: string }): VNode {
  return (
    <Card title="The bytecode that runs">
      <pre class="as-written">{printableLines(bytecode)}</pre>
    </Card>
  );
}

interface FindingsProps {
  diagnostics: readonly Diagnostic[];
  onChoose?: (diagnostic: Diagnostic) => void;
}

export function Findings({ diagnostics, onChoose }: FindingsProps): VNode {
  return (
    <ul class="findings ruled" tabIndex={onChoose ? undefined : 0}>
      {diagnostics.map((diagnostic) => {
        const { severity, line, message, suggestion } = diagnostic;
        const place = `${severity === 'error' ? 'Error' : 'Warning'} at line ${line}`;
        return (
          <li class={severity}>
            {onChoose ? (
              <button class="plain place" onClick={() => onChoose(diagnostic)}>
                {place}
              </button>
            ) : (
              <span class="place">{place}</span>
            )}
            <p class="as-written">{printableLines(message)}</p>
            {suggestion && <p class="as-written faint">{printableLines(suggestion)}</p>}
          </li>
        );
      })}
    </ul>
  );
}

/** What the compiler and the checker say of a deployed contract, if anything. */
export function FindingsOf({ contractId }: { contractId: string }): VNode {
  const { value: diagnostics = [], error } = useFindings(contractId);
  if (diagnostics.length === 0) return <Problem error={error} />;
  return (
    <details class="notice caution">
      <summary>The checker has {counted(diagnostics.length, 'warning')} about this contract</summary>
      <Findings diagnostics={diagnostics} />
    </details>
  );
}

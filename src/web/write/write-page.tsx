import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Diagnostic } from '../../client/index.js';
import { counted } from '../../protocol/words/english.js';
import { printable } from '../../protocol/words/text.js';
import { reviewSource } from '../compiler/contracts.js';
import type { Review } from '../compiler/jobs.js';
import { DiagramCard, Findings } from '../parts/contract.js';
import { Options } from '../parts/fields.js';
import { download, OpenFile } from '../parts/files.js';
import { Badge, Card, Page } from '../parts/layout.js';
import { Await, Problem } from '../parts/problem.js';
import { useCell } from '../state/cell.js';
import { useLoaded, useSettled, useTask } from '../state/loading.js';
import { go, href } from '../state/route.js';
import { DeployDialog } from './deploy-dialog.js';
import { Editor } from './editor.js';
import { EXAMPLES, manuscript, replaceManuscript } from './manuscript.js';

const TYPING_PAUSE_MS = 300;

export function WritePage(): VNode {
  const source = useCell(manuscript);
  const settled = useSettled(source, TYPING_PAUSE_MS);
  const reviewed = useLoaded(() => reviewSource(settled), '', settled);
  const review = reviewed.value?.source === source ? reviewed.value : undefined;
  const compiled = review?.compiled;
  const lastCompiled = useRef(compiled);
  lastCompiled.current = reviewed.value?.compiled ?? lastCompiled.current;
  const [isDeploying, setDeploying] = useState(false);
  const { parent, editor } = useEditor(source, review);
  const hasErrors = reviewed.value !== undefined && !reviewed.value.compiled;
  return (
    <Page
      title="Write a contract"
      actions={
        <>
          <button disabled={!compiled} onClick={() => go(href('try'))}>
            Try it out
          </button>
          <button class="primary" disabled={!compiled} onClick={() => setDeploying(true)}>
            Deploy
          </button>
        </>
      }
    >
      <div class="columns writing">
        <section class="card editor" aria-label="Editor">
          <Toolbar source={source} name={lastCompiled.current?.artifact.name} />
          <div ref={parent} />
          <p class="faint small">Kept in this browser as you type. Once deployed it is public, comments included.</p>
        </section>
        <div class="stack loose">
          <Card
            title="Findings"
            aside={<span role="status">{reviewed.value && <Tally review={reviewed.value} />}</span>}
          >
            <Await loaded={reviewed}>
              {({ diagnostics }) =>
                diagnostics.length > 0 ? (
                  <Findings diagnostics={diagnostics} onChoose={(each) => editor.current?.goTo(each)} />
                ) : (
                  <p class="faint small">The contract compiles, and the checker found nothing to warn of.</p>
                )
              }
            </Await>
            {reviewed.value?.stories.map(({ asset, state, story }) => (
              <details>
                <summary>{printable(`How ${asset} gets stuck in @${state}`)}</summary>
                <ol class="story">
                  {story.map((sentence) => (
                    <li>{printable(sentence)}</li>
                  ))}
                </ol>
              </details>
            ))}
          </Card>
          {(lastCompiled.current || !hasErrors) && (
            <DiagramCard diagram={lastCompiled.current?.diagram} isStale={hasErrors} />
          )}
        </div>
      </div>
      {isDeploying && compiled && (
        <DeployDialog
          artifact={compiled.artifact}
          warnings={review.diagnostics.length}
          onClose={() => setDeploying(false)}
        />
      )}
    </Page>
  );
}

interface MountedEditor {
  parent: { current: HTMLDivElement | null };
  editor: { current: Editor | null };
}

function useEditor(source: string, review: Review | undefined): MountedEditor {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<Editor>(null);
  useLayoutEffect(() => {
    // Storing again what another tab stored would undo what has been typed there since.
    const keep = (text: string): unknown => text === manuscript.value || manuscript.set(text);
    editor.current = parent.current && new Editor(parent.current, source, keep);
    return () => editor.current?.destroy();
  }, []);
  useLayoutEffect(() => editor.current?.setSource(manuscript.value), [source]);
  useEffect(() => review && editor.current?.mark(review.diagnostics), [review]);
  return { parent, editor };
}

function Tally({ review: { diagnostics } }: { review: Review }): VNode {
  const count = (severity: Diagnostic['severity']): string | undefined => {
    const { length } = diagnostics.filter((each) => each.severity === severity);
    return length === 0 ? undefined : counted(length, severity);
  };
  const [errors, warnings] = [count('error'), count('warning')];
  return <Badge tone={errors ? 'bad' : warnings ? 'caution' : 'good'}>{errors ?? warnings ?? 'No problems'}</Badge>;
}

function Toolbar({ source, name = 'contract' }: { source: string; name: string | undefined }): VNode {
  const task = useTask();
  const shown = [...EXAMPLES].find(([, text]) => text === source)?.[0] ?? '';
  const chooseExample = ({ currentTarget: select }: { currentTarget: HTMLSelectElement }): void => {
    if (!replaceManuscript(EXAMPLES.get(select.value) ?? '')) select.value = shown;
  };
  return (
    <>
      <div class="row apart">
        <select class="fitted" aria-label="Example" value={shown} onChange={chooseExample}>
          <option value="" disabled>
            Examples…
          </option>
          <Options
            choices={[...EXAMPLES.keys()].map((each) => [
              each,
              each.replaceAll('-', ' ').replace(/^./, (first) => first.toUpperCase()),
            ])}
          />
        </select>
        <div class="row">
          <OpenFile label="Open a file" class="small" task={task} onText={replaceManuscript} />
          <button class="small" onClick={() => download(`${name}.stipula`, source)}>
            Save a copy
          </button>
        </div>
      </div>
      <Problem error={task.error} />
    </>
  );
}

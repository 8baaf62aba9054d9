// What a page shows in place of its content: that it is coming, or why it is not.
import type { ComponentChildren, VNode } from 'preact';
import { OutcomeUnknownError, UnavailableError } from '../../client/index.js';
import { messageOf, type ErrorBody } from '../../protocol/errors.js';
import { printableLines } from '../../protocol/words/text.js';
import type { Loaded } from '../state/loading.js';
import { href } from '../state/route.js';
import { Notice, Page } from './layout.js';

/** A refusal may quote source, with a note beneath it. Those lines are indented for a terminal, which a phone is not. */
export function Explanation({ message }: Pick<ErrorBody, 'message'>): VNode {
  const lines = printableLines(message).split('\n');
  return (
    <>
      {lines.map((line) => (
        <p class="whole">{line.startsWith(' ') ? <code>{line.trim()}</code> : line}</p>
      ))}
    </>
  );
}

export function Problem({ error, retry }: { error: unknown; retry?: () => void }): VNode | null {
  if (error === undefined) return null;
  if (error instanceof OutcomeUnknownError) {
    return (
      <Notice tone="bad" title="It is not known yet whether this went through">
        <p>
          The network has not confirmed it, but still may. Before you send it again,{' '}
          <a href={href('requests', error.requestId)}>follow the request</a>.
        </p>
      </Notice>
    );
  }
  return (
    <Notice tone="bad" title={error instanceof UnavailableError ? 'The node gave no answer' : undefined}>
      <Explanation message={messageOf(error)} />
      {retry && (
        <p>
          <button type="button" class="small" onClick={retry}>
            Try again
          </button>
        </p>
      )}
    </Notice>
  );
}

export function Loading(): VNode {
  return (
    <p class="loading" role="status">
      Loading…
    </p>
  );
}

interface AwaitProps<Value> {
  loaded: Loaded<Value>;
  /** For what a whole page depends on: the heading under which a failure is shown. */
  failureTitle?: string;
  children: (value: Value) => ComponentChildren;
}

export function Await<Value>({ loaded: { value, error, retry }, failureTitle, children }: AwaitProps<Value>): VNode {
  const problem = <Problem error={error} retry={retry} />;
  // That the node is lost is said once, at the top of the page.
  const isWorthSaying = !(error instanceof UnavailableError);
  if (value !== undefined) {
    return (
      <>
        {isWorthSaying && problem}
        {children(value)}
      </>
    );
  }
  if (error === undefined) return <Loading />;
  if (!failureTitle) return problem;
  return (
    <Page title={failureTitle} isNarrow>
      {problem}
    </Page>
  );
}

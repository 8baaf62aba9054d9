import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { printable } from '../../protocol/words/text.js';

interface DialogProps {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}

/** Open for as long as it is rendered. */
export function Dialog({ title, onClose, children }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    // Closing, unlike removing, gives the focus back to what had it.
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={element} aria-labelledby={id} onClose={onClose}>
      <div class="stack">
        <h2 id={id}>{printable(title)}</h2>
        {children}
      </div>
    </dialog>
  );
}

interface SubmitRowProps {
  label: string;
  isRunning: boolean;
  isReady?: boolean;
  onCancel?: (() => void) | undefined;
}

export function SubmitRow({ label, isRunning, isReady = true, onCancel }: SubmitRowProps): VNode {
  return (
    <div class="row">
      <button class="primary" disabled={!isReady} aria-disabled={isRunning || undefined}>
        {label}
      </button>
      {onCancel && (
        <button type="button" onClick={onCancel}>
          Cancel
        </button>
      )}
      <span class="faint small" aria-live="polite">
        {isRunning && 'One moment…'}
      </span>
    </div>
  );
}

// Text on its way into and out of the browser: files and the clipboard.
import type { VNode } from 'preact';
import { decodeText } from '../../protocol/words/text.js';
import { pageError } from '../error-codes.js';
import type { Task } from '../state/loading.js';
import { announce } from './toast.js';

const LARGEST_FILE_MB = 16;
const DOWNLOAD_START_MS = 60_000;

export function download(name: string, text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_START_MS);
}

export function downloadJson(name: string, value: unknown): void {
  download(name, `${JSON.stringify(value, null, 2)}\n`);
}

async function textOf(file: File, mostMb: number): Promise<string> {
  if (file.size > mostMb * 2 ** 20) {
    throw pageError('FILE_TOO_LARGE', `${file.name} is larger than ${mostMb} MB, so it is not read.`);
  }
  return decodeText(new Uint8Array(await file.arrayBuffer()));
}

interface OpenFileProps {
  label: string;
  task: Task;
  onText: (text: string) => unknown;
  class?: string;
  mostMb?: number;
}

export function OpenFile({ label, task, onText, class: look = '', mostMb = LARGEST_FILE_MB }: OpenFileProps): VNode {
  const open = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    const file = input.files?.[0];
    if (file) task.run(() => textOf(file, mostMb).then(onText));
    // So that the same file can be chosen again.
    input.value = '';
  };
  return (
    <label class={`button ${look}`}>
      {label}
      <input type="file" class="unseen" onChange={open} />
    </label>
  );
}

/** The clipboard's own interface is missing from a page that comes over plain HTTP from another machine. */
async function copy(text: string): Promise<boolean> {
  if (isSecureContext)
    return navigator.clipboard.writeText(text).then(
      () => true,
      () => false,
    );
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', fill);
  const isCopied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  return isCopied;
}

export function CopyButton({
  text,
  label,
  class: look = 'plain',
}: {
  text: string;
  label: string;
  class?: string;
}): VNode {
  const tell = (isCopied: boolean): void => announce(isCopied ? 'Copied.' : 'The browser did not allow copying.');
  return (
    <button type="button" class={look} onClick={() => void copy(text).then(tell)}>
      {label}
    </button>
  );
}

// What saving a record and checking one have in common: progress, and saying what the record covers.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ProvenRecord, RecordOptions, RecordProgress } from '../../client/index.js';
import { describeCoverage, describeProgress } from '../../client/describe/record-words.js';
import { Notice } from '../parts/layout.js';
import { useTask, type Task } from '../state/loading.js';

export function useRecordTask(): { task: Task; options: RecordOptions; progress: VNode | null } {
  const task = useTask();
  const [latest, setLatest] = useState<RecordProgress>();
  const run: Task['run'] = (work) => task.run(() => work().finally(() => setLatest(undefined)));
  const progress = task.isRunning ? (
    <label class="row">
      {latest?.total ? <progress value={latest.done} max={latest.total} /> : <progress />}
      {latest ? describeProgress(latest) : 'Reading the record…'}
    </label>
  ) : null;
  return { task: { ...task, run }, options: { onProgress: setLatest }, progress };
}

export function Coverage({ record, title }: { record: ProvenRecord; title: string }): VNode {
  return (
    <div role="status">
      <Notice tone="good" title={title}>
        {describeCoverage(record).map((sentence) => (
          <p>{sentence}</p>
        ))}
      </Notice>
    </div>
  );
}

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { timeInWords } from '../../client/describe/wording.js';
import { parseDuration } from '../../protocol/values/duration.js';
import { quote, StipulaError } from '../../protocol/errors.js';
import { addDuration, isInstantInRange } from '../../protocol/values/time.js';
import type { Zone } from '../../protocol/values/zone.js';
import { useTask } from '../state/loading.js';
import { Dialog, SubmitRow } from './dialog.js';
import { Form, TextField } from './fields.js';
import { announce } from './toast.js';

interface ClockDialogProps {
  title: string;
  note: string;
  nowMs: number;
  /** Where days and months are counted. */
  zone?: Zone | undefined;
  move: (byMs: number) => unknown;
  onClose: () => void;
}

export function ClockDialog({ title, note, nowMs, zone, move, onClose }: ClockDialogProps): VNode {
  const [text, setText] = useState('');
  const task = useTask();
  const submit = async (): Promise<void> => {
    const thenMs = addDuration(nowMs, parseDuration(text), zone);
    if (thenMs <= nowMs || !isInstantInRange(thenMs)) {
      throw new StipulaError('INVALID_DURATION', `${quote(text)} does not lead to a later time before the year 10000.`);
    }
    await move(thenMs - nowMs);
    announce(`The clock has moved to ${timeInWords(thenMs, zone)}.`);
    onClose();
  };
  return (
    <Dialog title={title} onClose={onClose}>
      <Form task={task} onSubmit={submit}>
        <p class="faint">{note}</p>
        <TextField
          label="Move forward by"
          hint="Such as 90 minutes, 2h, 30 days or 1 year."
          value={text}
          onChange={setText}
        />
        <SubmitRow label="Move forward" isRunning={task.isRunning} onCancel={onClose} />
      </Form>
    </Dialog>
  );
}

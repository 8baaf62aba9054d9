import { useEffect, useRef, useState } from 'preact/hooks';

export interface Loaded<Value> {
  /** The last value for this subject, also while a newer one is on its way or has failed. */
  value?: Value;
  error?: unknown;
  retry: () => void;
}

interface Outcome<Value> {
  subject: string;
  turn: number;
  value?: Value;
  error?: unknown;
}

/** Loads anew, from nothing, when `subject` changes. When `revision` does, the old value stays until the new has come. */
export function useLoaded<Value>(load: () => Promise<Value>, subject: string, revision?: unknown): Loaded<Value> {
  const [outcome, setOutcome] = useState<Outcome<Value>>();
  const [attempt, setAttempt] = useState(0);
  const turns = useRef(0);
  useEffect(() => {
    const turn = ++turns.current;
    // An answer that was overtaken by a question, but not by an answer, still counts: a busy chain never stands still.
    const settle = (result: Pick<Outcome<Value>, 'value' | 'error'>): void =>
      setOutcome((last) => {
        if (last && last.turn > turn) return last;
        return { subject, turn, value: last?.subject === subject ? last.value : undefined, ...result };
      });
    load().then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error }),
    );
  }, [subject, revision, attempt]);
  const { value, error } = outcome?.subject === subject ? outcome : ({} as Outcome<Value>);
  return { value, error, retry: () => setAttempt(attempt + 1) };
}

/** Follows `value`, once it has stood still for a while. */
export function useSettled<Value>(value: Value, delayMs: number): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

export interface Task {
  isRunning: boolean;
  error: unknown;
  /** Does nothing while the last work is still running, so that a double click sends one request. */
  run: (work: () => Promise<unknown>) => void;
}

export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, 'run'>>({ isRunning: false, error: undefined });
  const isBusy = useRef(false);
  const end = (error: unknown): void => {
    isBusy.current = false;
    setState({ isRunning: false, error });
  };
  const run: Task['run'] = (work) => {
    if (isBusy.current) return;
    isBusy.current = true;
    setState({ isRunning: true, error: undefined });
    Promise.resolve()
      .then(work)
      .then(() => end(undefined), end);
  };
  return { ...state, run };
}

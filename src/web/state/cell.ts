import { useLayoutEffect, useReducer } from 'preact/hooks';

/** A value that components can follow. */
export class Cell<Value> {
  private readonly listeners = new Set<() => void>();

  constructor(private held: Value) {}

  get value(): Value {
    return this.held;
  }

  set(value: Value): void {
    this.held = value;
    for (const listener of this.listeners) listener();
  }

  follow(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useCell<Value>(cell: Cell<Value>): Value {
  const [, render] = useReducer<number, void>((count) => count + 1, 0);
  const { value } = cell;
  useLayoutEffect(() => {
    if (cell.value !== value) render();
    return cell.follow(render);
  }, [cell]);
  return value;
}

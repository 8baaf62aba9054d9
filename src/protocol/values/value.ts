export type ValueType = 'number' | 'bool' | 'text' | 'instant' | 'duration' | 'party';

/** A `span` is a number or a duration; a `time` is seconds, a duration or an instant; `open` is anything. */
export type DeclaredType = ValueType | 'integer' | 'span' | 'time' | 'open';

/**
 * A field's or message's value as it is stored and shown: its type and its one canonical text. That is the shortest
 * exact form of a number (`0.5`), `true` or `false`, ISO 8601 in UTC for an instant, `1M2D3h` for a duration, and a
 * party's role.
 */
export interface Value {
  type: ValueType;
  value: string;
}

/** What a request may give for a field or parameter. The contract's types decide how text is read. */
export type Argument = string | boolean;

export interface AssetKind {
  symbol: string;
  decimals: number;
}

/** Reads a record whose keys are users' names, for which `record['constructor']` would be a wrong answer. */
export function own<T>(record: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return record !== undefined && Object.hasOwn(record, name) ? record[name] : undefined;
}

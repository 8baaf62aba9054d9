import { readVarint } from './bytes.js';

export type Field = [number: number, value: Buffer | number];

/** Reads one level of a message at a time, and throws once all levels together have had more than `fieldsLeft`. */
export class FieldReader {
  constructor(private fieldsLeft: number) {}

  /** Only numbers and bytes, which are all that Noise and gossipsub use. */
  read(message: Buffer): Field[] {
    const fields: Field[] = [];
    for (let at = 0; at < message.length;) {
      if (--this.fieldsLeft < 0) throw new Error('A message has too many fields.');
      const tag = readVarint(message, at);
      const next = tag && readVarint(message, tag.end);
      if (!tag || !next) throw new Error('A message is cut short.');
      const wireType = tag.value & 7;
      if (wireType !== 0 && wireType !== 2) throw new Error('A field is of an unknown type.');
      at = wireType === 0 ? next.end : next.end + next.value;
      if (at > message.length) throw new Error('A message is cut short.');
      fields.push([tag.value >>> 3, wireType === 0 ? next.value : message.subarray(next.end, at)]);
    }
    return fields;
  }
}

export function bytesAt(fields: Field[], wanted: number): Buffer[] {
  const found: Buffer[] = [];
  for (const [number, value] of fields) if (number === wanted && typeof value !== 'number') found.push(value);
  return found;
}

export function numberAt(fields: Field[], wanted: number): number | undefined {
  const value = fields.find(([number]) => number === wanted)?.[1];
  return typeof value === 'number' ? value : undefined;
}

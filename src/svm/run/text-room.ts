// One party writes a text, and another's clause joins, stores or sends it. If that could fail for its length, the first
// could undo the second's payment. So each text has room of its own, and what is over is cut.
import type { Value } from '../../protocol/values/value.js';
import { canHoldText } from '../caps.js';
import type { MachineEffect } from '../execution.js';
import { SVM_LIMITS } from '../limits.js';
import type { Program } from '../program.js';

/** Consensus rules, where the protocol version has `cutsTexts`. */
export const TEXT_ROOM = {
  /** While a run computes with it: more than all fields and arguments together. */
  joined: 262_144,
  /** Shared equally by the fields that can hold text. */
  fields: 131_072,
  /** For the messages of one run, and the values that it stores and then overwrites. */
  reported: 49_152,
  /** What each of those keeps once that is used up. */
  leastReported: 64,
} as const;

export function roomOfField({ fields }: Program): number {
  const sharing = fields.filter(canHoldText).length;
  return Math.min(SVM_LIMITS.textLength, Math.floor(TEXT_ROOM.fields / Math.max(1, sharing)));
}

/** A text that was cut ends in an ellipsis, and never in half a character. */
export function cutTo(room: number, value: Value): Value {
  if (value.type !== 'text' || value.value.length <= room) return value;
  const lastUnit = value.value.charCodeAt(room - 2);
  const splitsPair = lastUnit >= 0xd800 && lastUnit <= 0xdbff;
  return { type: 'text', value: `${value.value.slice(0, room - (splitsPair ? 2 : 1))}…` };
}

/** Cuts, in place, the texts that only go into the receipt. */
export function cutReported(effects: readonly MachineEffect[]): void {
  const length = effects.reduce((sum, effect) => sum + ('value' in effect ? effect.value.value.length : 0), 0);
  if (length <= TEXT_ROOM.reported) return;
  const lastSets = new Map(effects.flatMap((effect) => (effect.type === 'set' ? [[effect.field, effect]] : [])));
  let left: number = TEXT_ROOM.reported;
  for (const effect of effects) {
    if (effect.type !== 'message' && (effect.type !== 'set' || lastSets.get(effect.field) === effect)) continue;
    effect.value = cutTo(Math.max(left, TEXT_ROOM.leastReported), effect.value);
    left -= effect.value.value.length;
  }
}

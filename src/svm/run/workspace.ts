// An instance as one run of a clause sees it: what it was given, under what the run has recorded so far.
import {
  type Decimal,
  decimalToUnits,
  formatAmount,
  formatDecimal,
  unitsToDecimal,
} from '../../protocol/values/decimal.js';
import type { Duration } from '../../protocol/values/duration.js';
import { type AssetKind, own, type Value } from '../../protocol/values/value.js';
import type { Calendar } from '../../protocol/values/zone.js';
import { conform } from '../values/declared-types.js';
import { trap } from '../error-codes.js';
import type { Holder, InstanceContext, MachineEffect } from '../execution.js';
import type { Variable } from '../instruction.js';
import { SVM_LIMITS } from '../limits.js';
import type { Meter } from '../meter.js';
import {
  type AssetReference,
  checkedNumber,
  fromValue,
  isAsset,
  type PartyOperand,
  type Scalar,
  toValue,
} from '../values/operand.js';
import type { Program } from '../program.js';
import { cutReported, cutTo, roomOfField, TEXT_ROOM } from './text-room.js';

/** The ledger has to apply and store an effect, which costs far more than an instruction. */
const STEPS_PER_EFFECT = 20;

export class Workspace {
  private readonly effects: MachineEffect[] = [];
  private effectsLength = 0;
  /** By slot: those read or written so far. */
  private readonly fields = new Map<number, Scalar>();
  private readonly units = new Map<AssetReference, bigint>();
  private readonly givenTexts: string[] = [];
  private fieldRoom: number | undefined;

  constructor(
    readonly program: Program,
    private readonly instance: InstanceContext,
    readonly meter: Meter,
  ) {}

  get calendar(): Calendar | undefined {
    return this.instance.calendar;
  }

  get longestText(): number {
    return this.instance.cutsTexts ? TEXT_ROOM.joined : SVM_LIMITS.textLength;
  }

  /** An argument of the request that is being run. */
  takeText(text: string): void {
    this.meter.chargeReading(text);
    this.givenTexts.push(text);
  }

  readField({ name, type, slot }: Variable): Scalar {
    let value = this.fields.get(slot);
    if (value === undefined) {
      const stored = own(this.instance.fields, name) ?? trap('NO_VALUE', `The field ${name} has no value yet.`);
      this.meter.chargeReading(stored.value);
      value = conform(fromValue(stored), type, this.program.timeUnit, name);
      this.fields.set(slot, value);
    }
    return value;
  }

  writeField({ name, slot }: Variable, scalar: Scalar): void {
    const whole = toValue(scalar, this.calendar);
    const value = this.instance.cutsTexts ? this.fitted(name, whole) : whole;
    this.fields.set(slot, typeof scalar === 'string' ? value.value : scalar);
    this.record({ type: 'set', field: name, value }, name.length + value.value.length);
  }

  send(to: readonly string[], scalar: Scalar): void {
    const value = this.instance.cutsTexts ? cutTo(SVM_LIMITS.textLength, toValue(scalar)) : toValue(scalar);
    const length = to.reduce((sum, role) => sum + role.length, value.value.length);
    this.record({ type: 'message', to: [...to], value }, length);
  }

  schedule(obligation: string, dueMs: number, series?: { period: Duration; count: number }): void {
    this.record({ type: 'schedule', obligation, dueMs, ...(series && { series }) }, obligation.length);
  }

  cancel(label: string): void {
    this.record({ type: 'cancel', label }, label.length);
  }

  kindOf({ holder, group }: AssetReference): AssetKind {
    return this.instance.kinds[group] ?? trap('WRONG_ASSET', `No kind of asset was agreed for ${holder.name}.`);
  }

  receive(parameter: AssetReference, units: bigint): void {
    this.units.set(parameter, units);
  }

  amountOf(asset: AssetReference): Decimal {
    return checkedNumber(unitsToDecimal(this.unitsOf(asset), this.kindOf(asset).decimals));
  }

  /** `20.00 EUR` */
  showHolding(asset: AssetReference): string {
    const { decimals, symbol } = this.kindOf(asset);
    return `${formatAmount(this.unitsOf(asset), decimals)} ${symbol}`;
  }

  /** The only place where a holding changes: one amount leaves the source and reaches the target. */
  move(source: AssetReference, target: AssetReference | PartyOperand, amount: Decimal | 'all'): void {
    const kind = this.kindOf(source);
    const from = source.holder;
    const to: Holder | PartyOperand = isAsset(target) ? target.holder : target;
    if (isAsset(target) && this.kindOf(target).symbol !== kind.symbol) {
      const other = this.kindOf(target).symbol;
      trap('WRONG_ASSET', `It cannot move ${kind.symbol} from ${from.name} to ${to.name}, which holds ${other}.`);
    }
    const units = amount === 'all' ? this.unitsOf(source) : this.unitsToTake(source, amount);
    if (units === 0n || source === target) return;
    this.units.set(source, this.unitsOf(source) - units);
    if (isAsset(target)) this.units.set(target, this.unitsOf(target) + units);
    this.record({ type: 'move', from, to, kind, units }, from.name.length + to.name.length + kind.symbol.length);
  }

  finish(state: string): MachineEffect[] {
    if (this.instance.cutsTexts) cutReported(this.effects);
    // With few fields, the limit on each text keeps their sum within bounds.
    else if (this.program.fields.length * SVM_LIMITS.textLength > SVM_LIMITS.fieldsLength) this.checkFieldsLength();
    this.effects.push({ type: 'state', state });
    return this.effects;
  }

  /** Whoever gives a new text can shorten it, so that is refused and not cut. */
  private fitted(field: string, value: Value): Value {
    const room = (this.fieldRoom ??= roomOfField(this.program));
    const text = value.value;
    if (text.length <= room) return value;
    if (this.givenTexts.includes(text) && !Object.values(this.instance.fields).some((held) => held.value === text)) {
      trap('EXECUTION_LIMIT', `The field ${field} holds ${room} characters, and this text has ${text.length}.`);
    }
    return cutTo(room, value);
  }

  private unitsOf(asset: AssetReference): bigint {
    const units = this.units.get(asset);
    if (units !== undefined) return units;
    const { type, name } = asset.holder;
    return type === 'asset' ? (own(this.instance.holdingUnits, name) ?? 0n) : trap('NO_VALUE', `${name} is not paid.`);
  }

  private unitsToTake(source: AssetReference, amount: Decimal): bigint {
    const units = decimalToUnits(amount, this.kindOf(source).decimals);
    if (amount >= 0n && units <= this.unitsOf(source)) return units;
    const attempt = `It cannot move ${formatDecimal(amount)} out of ${source.holder.name}`;
    if (amount < 0n) trap('NEGATIVE_AMOUNT', `${attempt}: the amount is negative.`);
    return trap('INSUFFICIENT_HOLDING', `${attempt}, which holds ${this.showHolding(source)}.`);
  }

  private record(effect: MachineEffect, length: number): void {
    this.meter.charge(STEPS_PER_EFFECT);
    this.meter.chargeCopying(length);
    this.effectsLength += length;
    if (this.effects.push(effect) > SVM_LIMITS.effects) {
      trap('EXECUTION_LIMIT', `It has more than ${SVM_LIMITS.effects} effects.`);
    }
    if (!this.instance.cutsTexts && this.effectsLength > SVM_LIMITS.effectsLength) {
      trap('EXECUTION_LIMIT', `Its effects hold more than ${SVM_LIMITS.effectsLength} characters.`);
    }
  }

  private checkFieldsLength(): void {
    const written = new Map<string, number>();
    for (const effect of this.effects) if (effect.type === 'set') written.set(effect.field, effect.value.value.length);
    if (written.size === 0) return;
    this.meter.charge(this.program.fields.length);
    let total = 0;
    for (const { name } of this.program.fields) {
      total += written.get(name) ?? own(this.instance.fields, name)?.value.length ?? 0;
    }
    if (total > SVM_LIMITS.fieldsLength) {
      trap('EXECUTION_LIMIT', `The fields would hold more than ${SVM_LIMITS.fieldsLength} characters.`);
    }
  }
}

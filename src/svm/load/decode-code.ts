// A guard or a body to verified instructions.
import { AssetFlow } from './asset-flow.js';
import { type Line, operandsOf, readLineNumber, readName, refuse } from './bytecode-lines.js';
import { decodeOperation, soleOperand } from './decode-operation.js';
import type { Instruction, Jump, Operation } from '../instruction.js';
import { type ClauseScope, readDeclaration } from './scope.js';

const NOT_IN_A_GUARD = new Set<Operation['op']>([
  'STORE',
  'GSTORE',
  'MOVE',
  'MOVEPART',
  'SEND',
  'TRIGGER',
  'REPEAT',
  'CANCEL',
  'HALT',
]);

export function locate(operation: Operation, line: Line, scope: ClauseScope): Instruction {
  return { bytecodeLine: line.number, sourceLine: scope.sourceLine, ...operation };
}

/** Two branches may each declare the same variable. */
function declareVariable(line: Line, scope: ClauseScope): void {
  const { type, name } = readDeclaration(line);
  if (type === 'asset') refuse(line, 'an asset lies only in a global or in an asset parameter, so none can be lost.');
  const space = line.words[0] === 'INST' ? scope.locals : scope.arguments;
  const known = space.get(name);
  if (!known) space.set(name, { variable: { name, type, slot: scope.slotCount++, amountOf: new Set() } });
  else if (!('variable' in known) || known.variable.type !== type) refuse(line, `${name} already has another type.`);
}

class CodeDecoder {
  readonly code: Instruction[] = [];
  private readonly passedLabels = new Set<string>();
  private readonly awaitedLabels = new Map<string, { line: Line; jumps: Jump[] }>();
  private readonly flow: AssetFlow;

  constructor(
    private readonly scope: ClauseScope,
    private readonly isGuard: boolean,
  ) {
    this.flow = new AssetFlow(scope.contract.grouping);
  }

  read(line: Line): void {
    const [first] = line.words;
    if (first.endsWith(':')) this.placeLabel(line);
    else if (first === 'LINE') this.scope.sourceLine = readLineNumber(line, soleOperand(line, 'number'));
    else if (first === 'INST' || first === 'AINST') declareVariable(line, this.scope);
    else this.append(line);
  }

  finish(): Instruction[] {
    for (const [label, { line }] of this.awaitedLabels) refuse(line, `no label ${label}: follows in this section.`);
    return this.code;
  }

  private placeLabel(line: Line): void {
    operandsOf(line, '<label>: on a line of its own.', 0);
    const label = readName(line, line.words[0].slice(0, -1));
    if (this.passedLabels.has(label)) refuse(line, `the label ${label} is used twice.`);
    this.passedLabels.add(label);
    for (const jump of this.awaitedLabels.get(label)?.jumps ?? []) jump.target = this.code.length;
    this.awaitedLabels.delete(label);
    this.flow.forget();
  }

  private append(line: Line): void {
    const instruction = locate(decodeOperation(line, this.scope), line, this.scope);
    if (this.isGuard && NOT_IN_A_GUARD.has(instruction.op)) {
      refuse(line, `${line.words[0]} cannot stand in a guard, which only computes a condition.`);
    }
    if ('target' in instruction) this.awaitLabel(line, instruction);
    this.flow.follow(instruction);
    this.code.push(instruction);
  }

  private awaitLabel(line: Line, jump: Jump): void {
    const label = readName(line, soleOperand(line, 'label'));
    if (this.passedLabels.has(label)) refuse(line, `the jump to ${label} goes backward. Jumps only go forward.`);
    const awaited = this.awaitedLabels.get(label) ?? { line, jumps: [] };
    awaited.jumps.push(jump);
    this.awaitedLabels.set(label, awaited);
  }
}

export function decodeCode(lines: readonly Line[], scope: ClauseScope, section: 'guard' | 'body'): Instruction[] {
  const decoder = new CodeDecoder(scope, section === 'guard');
  for (const line of lines) decoder.read(line);
  return decoder.finish();
}

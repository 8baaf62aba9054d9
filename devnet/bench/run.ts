import { availableParallelism, cpus } from 'node:os';
import type { Context } from '../../src/cli/frame/context.js';
import type { Result } from '../../src/cli/frame/definition.js';
import { inputError } from '../../src/system/error-codes.js';
import { indented, styled } from '../../src/system/output.js';
import { table } from '../../src/cli/frame/table.js';
import { quote } from '../../src/protocol/errors.js';
import { PARTS, USUAL_PARTS, type Part } from './part-names.js';
import { MEASURES, type Target } from './parts.js';
import { startDevnetOf } from './testbed.js';

function partsNamed(names: string[]): readonly Part[] {
  const unknown = names.find((name) => name !== 'all' && !PARTS.some((part) => part === name));
  if (unknown !== undefined) {
    throw inputError('USAGE', `There is no part ${quote(unknown)}. Choose from all, ${PARTS.join(', ')}.`);
  }
  return names.length === 0 ? USUAL_PARTS : PARTS.filter((part) => names.includes(part) || names.includes('all'));
}

/** A missed target is a figure, not a failure. A request that is not applied, or a wrong balance or hash, is one. */
export async function bench(
  { output }: Context,
  input: { parts?: string[]; size: number; against?: string },
): Promise<Result> {
  const parts = partsNamed(input.parts ?? []);
  // A wrong folder is told at once, and not after minutes of load.
  if (input.against !== undefined) await startDevnetOf(input.against);
  const machine = { cpu: cpus()[0]?.model, cores: availableParallelism(), node: process.version };
  output.print(`${machine.cores} cores of ${machine.cpu}, Node ${machine.node}`);
  const figures: Partial<Record<Part, object>> = {};
  const targets: Target[] = [];
  for (const part of parts) {
    output.print('', styled('strong', part));
    const findings = await MEASURES[part]((count) => Math.ceil((count * input.size) / 100), input.against);
    output.print(...indented(findings.lines));
    figures[part] = findings.figures;
    targets.push(...findings.targets);
  }
  const rows = targets.map(({ measure, value, target, met }) => [
    measure,
    String(value),
    target,
    met ? styled('good', 'met') : styled('bad', 'missed'),
  ]);
  return {
    json: { machine, size_percent: input.size, ...figures, targets },
    text:
      rows.length === 0
        ? []
        : ['', ...table(rows, { headings: ['measure', 'value', 'target', ''], rightAligned: [1] })],
  };
}

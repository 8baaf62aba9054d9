import { commandLine, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { checkNotSameFile, writeOutFile } from '../frame/out-file.js';
import { linesOf, styled } from '../../system/output.js';
import { section } from '../frame/table.js';
import { readContractFile } from './contract-file.js';
import { outline } from '../views/outline.js';

interface CompileInput {
  file: string;
  asm?: boolean;
  out?: string;
  timeUnit?: string;
}

export async function compile(context: Context, { file, asm, out, timeUnit }: CompileInput): Promise<Result> {
  const { artifact, warnings } = await readContractFile(file, timeUnit);
  if (warnings.length > 0) context.output.note(...warnings, '');
  if (out !== undefined) {
    await checkNotSameFile(file, out);
    await (asm
      ? writeOutFile(out, 'compiled bytecode', artifact.bytecode)
      : writeOutFile(out, 'an artifact', artifact));
  } else if (asm) {
    return { json: artifact, text: linesOf(artifact.bytecode.trimEnd()) };
  }
  const unit = out === undefined && timeUnit !== undefined ? ['--time-unit', timeUnit] : [];
  return {
    json: artifact,
    text: [
      [styled('good', `${artifact.name ?? file} compiles.`), asm ? '' : ` Its contract id is ${artifact.contract_id}.`],
      ...(out === undefined ? outline(artifact.interface) : [`The ${asm ? 'bytecode' : 'artifact'} is in ${out}.`]),
      ...section('To deploy it', [commandLine(context, 'deploy', out ?? file, ...unit, '--as', 'KEY')]),
    ],
  };
}

// A contract in a file: source, an artifact or bytecode.
import { clientError } from '../../client/error-codes.js';
import { importsOf } from '../../client/import-files.js';
import { readArtifact, type Artifact } from '../../language/emit/artifact.js';
import { artifactOfBytecode, compile } from '../../language/compile.js';
import type { Diagnostic } from '../../language/diagnostic.js';
import { renderDiagnostics } from '../../language/render.js';
import { parseTimeUnit, TIME_UNIT_NAMES, type TimeUnit } from '../../language/check/time-unit.js';
import { quote, StipulaError } from '../../protocol/errors.js';
import { counted } from '../../protocol/words/english.js';
import { inputError } from '../../system/error-codes.js';
import { readTextFile } from '../../system/files.js';
import { Failure } from '../frame/failure.js';
import { linesOf, type Line } from '../../system/output.js';

const BYTECODE_FILE = /\.sb$/i;

export interface ContractFile {
  artifact: Artifact;
  isSource: boolean;
  /** The compiler's warnings, for a person. */
  warnings: Line[];
}

export function timeUnitOption(text: string | undefined): TimeUnit | undefined {
  if (text === undefined) return undefined;
  const unit = parseTimeUnit(text);
  if (unit) return unit;
  throw inputError('USAGE', `--time-unit: ${quote(text)} is none of ${TIME_UNIT_NAMES.join(', ')}.`);
}

export function isCompiled(path: string, text: string): boolean {
  return BYTECODE_FILE.test(path) || /\.json$/i.test(path) || /^\s*\{\s*"/.test(text);
}

export async function readContractFile(path: string, timeUnitText?: string): Promise<ContractFile> {
  const timeUnit = timeUnitOption(timeUnitText);
  const text = await readTextFile(path);
  if (isCompiled(path, text)) {
    if (timeUnit) throw inputError('USAGE', `--time-unit applies to source, and ${path} is compiled already.`);
    return { artifact: readCompiled(path, text), isSource: false, warnings: [] };
  }
  const result = compile(text, { timeUnit, readImport: importsOf(path) });
  const shown = result.diagnostics.length > 0 ? linesOf(renderDiagnostics(result.diagnostics, text, path)) : [];
  if (result.ok) return { artifact: result.artifact, isSource: true, warnings: shown };
  const { diagnostics } = result;
  throw new Failure(compileError(path, diagnostics), { json: { diagnostics }, text: ['', ...shown] });
}

function readCompiled(path: string, text: string): Artifact {
  try {
    return BYTECODE_FILE.test(path) ? artifactOfBytecode(text) : readArtifact(text);
  } catch (error) {
    if (!(error instanceof StipulaError)) throw error;
    const text = BYTECODE_FILE.test(path)
      ? []
      : ['Name the source, or an artifact as "stipula compile --out" writes it.'];
    throw new Failure({ code: String(error.code), message: `${path}: ${error.message}` }, { text });
  }
}

export function compileError(path: string, diagnostics: readonly Diagnostic[]): StipulaError {
  const errors = counted(diagnostics.filter(({ severity }) => severity === 'error').length, 'error');
  return clientError('COMPILE_FAILED', `${path} does not compile: it has ${errors}.`);
}

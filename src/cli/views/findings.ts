// The findings on a contract as the command shows them: in `check`, and before `deploy`, `agree` and `sign`.
import { checkCode } from '../../checker/check.js';
import type { CHECK_ERROR_CODES } from '../../checker/error-codes.js';
import { renderFindings } from '../../checker/render.js';
import type { Findings } from '../../checker/report.js';
import type { ContractCode } from '../../protocol/requests/contract.js';
import { counted } from '../../protocol/words/english.js';
import type { Context } from '../frame/context.js';
import { Failure } from '../frame/failure.js';
import { type Line, linesOf } from '../../system/output.js';

export function findingLines(findings: Findings, text: string, file: string): Line[] {
  const rendered = renderFindings(findings, text, file);
  return rendered === '' ? [] : [...linesOf(rendered), ''];
}

export function strictError({ diagnostics }: Findings): { code: keyof typeof CHECK_ERROR_CODES; message: string } {
  const message = `The contract has ${counted(diagnostics.length, 'warning')}, and --strict allows none.`;
  return { code: 'STRICT_CHECK_FAILED', message };
}

/** Prints any warnings on standard error. With `strict`, it then stops the command before anything is signed. */
export function showFindings(
  { output }: Context,
  code: ContractCode,
  { strict }: { strict?: boolean },
  file = 'contract',
): void {
  const findings = checkCode(code, Date.now());
  if (findings.diagnostics.length === 0) return;
  output.note(...findingLines(findings, code.source ?? code.bytecode, file));
  if (strict) throw new Failure(strictError(findings), { json: findings, text: ['Nothing was signed.'] });
}

import { renderDiagnostics } from '../language/render.js';
import { plainLines, printable } from '../protocol/words/text.js';
import type { Remark, TestReport } from './run.js';

export interface TestFiles {
  scenarioFile: string;
  scenarioText: string;
  contractFile: string;
}

/** The report for a person, safe to print, without a final line break. */
export function renderReport(report: TestReport, { scenarioFile, scenarioText, contractFile }: TestFiles): string {
  if (report.diagnostics.length > 0) return renderDiagnostics(report.diagnostics, scenarioText, scenarioFile);
  const source = plainLines(scenarioText).split('\n');
  const remark = ({ line, message }: Remark, label: string): string[] => [
    `     ${scenarioFile}:${line}: ${label}${source[line - 1]?.trim().replaceAll('\t', ' ')}`,
    ...message.split('\n').map((part) => `       ${part}`),
  ];
  const results = report.scenarios.flatMap(({ title, passed, failure, notes }) => [
    `${passed ? 'ok  ' : 'FAIL'} ${title}`,
    ...notes.flatMap((note) => remark(note, 'a deadline failed during: ')),
    ...(failure ? remark(failure, '') : []),
  ]);
  const failed = report.scenarios.filter(({ passed }) => !passed).length;
  const { total, not_run: notRun } = report.clauses;
  const coverage = `${total - notRun.length} of ${total} clauses ran.${notRun.length > 0 ? ' No scenario ran:' : ''}`;
  const summary = `${report.scenarios.length - failed} passed, ${failed} failed. ${coverage}`;
  const missed = notRun.map(({ line, name }) => `     ${contractFile}${line === null ? '' : `:${line}`}: ${name}`);
  return [...results, '', summary, ...missed].map(printable).join('\n');
}

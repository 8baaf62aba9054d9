import { checkCode, checkContract, type Checked } from '../../checker/check.js';
import { diagramOf } from '../../diagram/diagram.js';
import { layOutDiagram } from '../../diagram/layout.js';
import { mermaidOf } from '../../diagram/mermaid.js';
import { svgOf } from '../../diagram/svg.js';
import { scenariosOf } from '../../checker/render.js';
import type { Findings } from '../../checker/report.js';
import { importsOf } from '../../client/import-files.js';
import { portabilityWarnings } from '../../language/additions.js';
import { type Diagnostic, inSourceOrder, Reporter } from '../../language/diagnostic.js';
import { parse } from '../../language/read/parser.js';
import type { Artifact } from '../../language/emit/artifact.js';
import { codeAlone } from '../../protocol/requests/contract.js';
import { counted } from '../../protocol/words/english.js';
import { listNames } from '../../svm/name-lists.js';
import { inputError } from '../../system/error-codes.js';
import { compileError, isCompiled, readContractFile, timeUnitOption } from './contract-file.js';
import { readTextFile, writeTextFile } from '../../system/files.js';
import { findingLines, strictError } from '../views/findings.js';
import { commandLine, type Context } from '../frame/context.js';
import { EXIT, type Result } from '../frame/definition.js';
import { checkNotSameFile, writeOutFile } from '../frame/out-file.js';
import { type Line, linesOf, styled } from '../../system/output.js';

interface CheckInput {
  file: string;
  strict?: boolean;
  portable?: boolean;
  stories?: string;
  graph?: boolean;
  format?: 'mermaid' | 'svg';
  out?: string;
  timeUnit?: string;
}

export async function check(context: Context, input: CheckInput): Promise<Result> {
  const { file, out, format = /\.svg$/i.test(out ?? '') ? 'svg' : 'mermaid' } = input;
  if (!input.graph && (out ?? input.format) !== undefined)
    throw inputError('USAGE', '--out and --format apply to the graph. Add --graph.');
  if (out !== undefined) await checkNotSameFile(file, out);
  const { report, artifact, text } = await checkFile(input);
  if (input.portable && artifact) report.diagnostics = inSourceOrder([...report.diagnostics, ...unportable(artifact)]);
  const lines = findingLines(report, text, file);
  if (!artifact) return notCompiled(file, report, lines);

  const graph = input.graph ? draw(artifact, report) : undefined;
  const error = input.strict && report.diagnostics.length > 0 ? strictError(report) : undefined;
  lines.push(verdict(file, report), ...(await storyLines(context, input, report)));
  if (graph && out !== undefined) {
    await writeOutFile(out, 'a graph', graph[format]);
    lines.push(`The graph is in ${out}.`);
  }
  if (error) lines.push(styled('bad', error.message));
  const result = { json: { error, ...report, graph }, text: lines, status: error ? EXIT.failed : EXIT.done };
  if (!graph || out !== undefined || context.output.isJson) return result;
  // Standard output holds the graph alone, so that it can be piped.
  context.output.note(...lines);
  return { ...result, text: linesOf(graph[format].trimEnd()) };
}

async function checkFile({ file, timeUnit }: CheckInput): Promise<Checked & { text: string }> {
  const text = await readTextFile(file);
  if (!isCompiled(file, text)) {
    const options = { nowMs: Date.now(), timeUnit: timeUnitOption(timeUnit), readImport: importsOf(file) };
    return { text, ...checkContract(text, options) };
  }
  const { artifact } = await readContractFile(file, timeUnit);
  return { artifact, text: artifact.source ?? artifact.bytecode, report: checkCode(codeAlone(artifact), Date.now()) };
}

function unportable({ source }: Artifact): Diagnostic[] {
  if (source === null) throw inputError('USAGE', '--portable applies to source, and this contract is bytecode alone.');
  return portabilityWarnings(parse(source, new Reporter()).additions);
}

function notCompiled(file: string, report: Findings, lines: Line[]): Result {
  const error = compileError(file, report.diagnostics).toJSON();
  return { json: { error, ...report }, text: [...lines, styled('bad', error.message)], status: EXIT.failed };
}

function draw(artifact: Artifact, report: Findings): { mermaid: string; svg: string } {
  const diagram = diagramOf(artifact.interface, report);
  return { mermaid: mermaidOf(diagram), svg: svgOf(layOutDiagram(diagram)) };
}

function verdict(file: string, { diagnostics, unreachable, undecided, locked, stalled }: Findings): Line {
  if (diagnostics.length === 0)
    return styled('good', `${file}: found no unreachable clause, and no locked or stalled asset.`);
  const kinds: [unknown[], string][] = [
    [unreachable, 'unreachable clause'],
    [undecided, 'undecided clause'],
    [locked, 'locked asset'],
    [stalled, 'stall'],
  ];
  const found = kinds.filter(([list]) => list.length > 0).map(([list, noun]) => counted(list.length, noun));
  return styled(
    'warning',
    `${file}: ${counted(diagnostics.length, 'warning')}${found.length > 0 ? `, with ${listNames(found)}` : ''}.`,
  );
}

async function storyLines(
  context: Context,
  { file, stories, timeUnit }: CheckInput,
  report: Findings,
): Promise<Line[]> {
  const scenarios = scenariosOf(report);
  const unit = timeUnit === undefined ? [] : ['--time-unit', timeUnit];
  if (scenarios === '') return stories === undefined ? [] : [`No story was replayed, so ${stories} is not written.`];
  if (stories === undefined) {
    return [
      [
        'To keep the stories as scenarios: ',
        commandLine(context, 'check', file, ...unit, '--stories', 'found.scenario'),
      ],
    ];
  }
  await writeTextFile(stories, scenarios, { mustBeNew: true });
  return [
    [
      `The stories are in ${stories}. To replay them: `,
      commandLine(context, 'test', stories, '--contract', file, ...unit),
    ],
  ];
}

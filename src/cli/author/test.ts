// `stipula test`: scenarios on the real ledger, in memory.
import { existsSync, statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { listInWords } from '../../protocol/words/english.js';
import { renderReport } from '../../scenario/report.js';
import { runScenarios, type TestReport } from '../../scenario/run.js';
import { inputError } from '../../system/error-codes.js';
import { commandError } from '../error-codes.js';
import { readTextFile } from '../../system/files.js';
import type { Context } from '../frame/context.js';
import { EXIT, type Result } from '../frame/definition.js';
import { linesOf, styled, type Line } from '../../system/output.js';
import { readContractFile } from './contract-file.js';

const SCENARIO = '.scenario';
const CONTRACT_ENDINGS = ['.stipula', '.sb', '.json'];

interface Pair {
  contract: string;
  scenario: string;
}

const isScenario = (path: string): boolean => path.toLowerCase().endsWith(SCENARIO);
const withEnding = (path: string, ending: string): string => path.replace(/(\.[^./\\]*)?$/, ending);

function contractBeside(scenario: string): string {
  return (
    CONTRACT_ENDINGS.map((ending) => withEnding(scenario, ending)).find(existsSync) ?? withEnding(scenario, '.stipula')
  );
}

async function pairsAt(path: string): Promise<Pair[]> {
  if (!existsSync(path)) throw inputError('FILE_ERROR', `There is no file or folder ${path}. Check its name.`);
  if (isScenario(path)) return [{ contract: contractBeside(path), scenario: path }];
  if (statSync(path).isDirectory()) {
    const scenarios = (await readdir(path)).filter(isScenario).map((name) => join(path, name));
    if (scenarios.length > 0)
      return scenarios.sort().map((scenario) => ({ contract: contractBeside(scenario), scenario }));
    throw commandError('NO_SCENARIOS', `The folder ${path} has no ${SCENARIO} file. See stipula test --help.`);
  }
  const scenario = withEnding(path, SCENARIO);
  if (existsSync(scenario)) return [{ contract: path, scenario }];
  throw commandError(
    'NO_SCENARIOS',
    `${path} has no scenarios. Write them in ${scenario}, as stipula test --help shows.`,
  );
}

async function runPair(
  { contract, scenario }: Pair,
  timeUnit?: string,
): Promise<{ report: Pair & TestReport; text: Line[] }> {
  const { artifact } = await readContractFile(contract, timeUnit);
  const scenarioText = await readTextFile(scenario);
  const report = runScenarios(artifact, scenarioText);
  const text = linesOf(renderReport(report, { scenarioFile: scenario, scenarioText, contractFile: contract }));
  return { report: { contract, scenario, ...report }, text: [styled('strong', scenario), ...text] };
}

export async function test(
  _: Context,
  input: { paths: string[]; contract?: string; timeUnit?: string },
): Promise<Result> {
  const found = await Promise.all((input.paths.length > 0 ? input.paths : ['.']).map(pairsAt));
  // `test *` names each contract and its scenarios, which are one pair.
  const pairs = new Map(
    found.flat().map((pair) => [pair.scenario, { ...pair, contract: input.contract ?? pair.contract }]),
  );
  const runs = [];
  for (const pair of pairs.values()) runs.push(await runPair(pair, input.timeUnit));
  const failed = runs.filter(({ report }) => !report.ok).map(({ report }) => report.scenario);
  const ok = failed.length === 0;
  const error = ok ? undefined : commandError('SCENARIOS_FAILED', `Not all scenarios pass in ${listInWords(failed)}.`);
  return {
    json: { error: error?.toJSON(), ok, files: runs.map(({ report }) => report) },
    text: runs.flatMap(({ text }) => ['', ...text]).slice(1),
    status: ok ? EXIT.done : EXIT.failed,
  };
}

// `stipula export` and `stipula verify`.
import { verifyRecord } from '../../client/offline.js';
import { describeValue, timesInWords } from '../../client/describe/plain-words.js';
import type { RecordOptions } from '../../client/proofs/record-progress.js';
import {
  describeCoverage,
  offersIn,
  describeProgress,
  DEVELOPMENT_CHAIN,
  GENUINE,
  originsIn,
  withArguments,
} from '../../client/describe/record-words.js';
import { verifyContract } from '../../language/verify.js';
import { counted } from '../../protocol/words/english.js';
import type { ProvenRecord } from '../../shapes/proofs.js';
import { quote, StipulaError } from '../../protocol/errors.js';
import { isHash } from '../../protocol/encoding/hash.js';
import { inputError } from '../../system/error-codes.js';
import { readTextFile } from '../../system/files.js';
import { commandLine, elsewhere, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { writeOutFile } from '../frame/out-file.js';
import { indented, styled, type Line } from '../../system/output.js';
import { ProgressLine } from '../frame/progress.js';
import { table, section } from '../frame/table.js';
import { withSession } from '../session/session.js';
import { assetLines } from '../views/assets.js';
import { calendarLines } from '../views/calendar.js';
import { sourceLines, warningLines } from '../views/contract.js';
import { entryLines } from '../views/entry.js';
import { historyLines, holdingLines, partyLines } from '../views/instance.js';
import { Accounts } from '../wallet/accounts.js';
import { timeInWords } from '../../client/describe/wording.js';

function withProgress(
  { host }: Context,
  job: (options: RecordOptions) => Promise<ProvenRecord>,
): Promise<ProvenRecord> {
  const line = new ProgressLine(host.stderr, host.env);
  return job({ onProgress: (progress) => line.show(describeProgress(progress)) }).finally(() => line.end());
}

const coverageLines = (record: ProvenRecord): Line[] => section('What it covers', describeCoverage(record));

export function exportRecord(
  context: Context,
  input: { instance: string; out: string; format?: string },
): Promise<Result> {
  const { instance, out } = input;
  const format = input.format === '1' ? 1 : 2;
  return withSession(context, async ({ client }) => {
    const record = await withProgress(context, (options) => client.exportRecord(instance, { ...options, format }));
    await writeOutFile(out, 'a record', record);
    const { history, summary, chain_id } = record;
    const verifying = commandLine(elsewhere(context), 'verify', out, '--chain-id', chain_id);
    return {
      json: record,
      text: [
        `The record is in ${out}: ${counted(history.length, 'step')}, up to the state @${summary.state}, with their proofs.`,
        ...coverageLines(record),
        ...section('Anyone can check it, with no network', [verifying]),
        ...(record.format_version === 1
          ? []
          : ['', 'For someone who still runs release 1, export it with --format 1.']),
      ],
    };
  });
}

export async function verify(
  context: Context,
  input: { file: string; chainId: string; source?: boolean },
): Promise<Result> {
  const chainId = input.chainId.trim().toLowerCase();
  if (!isHash(chainId)) {
    throw inputError('USAGE', `--chain-id: ${quote(chainId)} is not a chain's whole id, which is 64 hex digits.`);
  }
  const file = await readTextFile(input.file);
  const record = await withProgress(context, (options) => verifyRecord(file, chainId, options)).catch(
    (error: unknown) => {
      const text = [
        `So ${input.file} proves nothing. Check the chain id, or ask for a new record from "stipula export".`,
      ];
      throw error instanceof StipulaError ? new Failure(error.toJSON(), { text }) : error;
    },
  );
  const { development } = record.proof.genesis;
  const verified = verifyContract(record.contract);
  const concerns = [...verified.concerns, ...(development ? [DEVELOPMENT_CHAIN] : [])];
  const { chain_id, instance_id, summary, history, failed_calls, contract } = record;
  return {
    json: {
      valid: true,
      chain_id,
      instance_id,
      ...summary,
      history: history.map(({ entry }) => entry),
      failed_calls: failed_calls?.map(({ entry }) => entry),
      failed_calls_cut_short: summary.failed_calls?.cut_short,
      complete: { steps: true, failed_calls: false },
      coverage: describeCoverage(record),
      concerns,
    },
    text: [
      styled('good', GENUINE),
      ...warningLines(concerns),
      ...coverageLines(record),
      ...recordLines(record, await Accounts.open(context, { development }), verified.contract?.name),
      ...section('Source', input.source ? sourceLines(contract.source ?? contract.bytecode) : []),
    ],
  };
}

function recordLines(record: ProvenRecord, accounts: Accounts, name = 'The contract'): Line[] {
  const { summary, proof } = record;
  const { parties } = summary;
  const { calendar } = proof.instance;
  const names = { parties, calendar, nameOf: accounts.nameOf };
  const describeOffer = offersIn(record);
  const failures = (record.failed_calls ?? []).flatMap((call) => [
    styled('faint', `${timeInWords(call.entry.time, calendar)}, block ${call.entry.height}`),
    ...indented([...entryLines(withArguments(call), names), ...indented(describeOffer(call))]),
  ]);
  const fields = Object.entries(proof.instance.fields).map(([field, value]) => [field, describeValue(value, names)]);
  return [
    '',
    [`${name} was in the state `, styled('strong', `@${summary.state}`), '.'],
    ...indented(
      table([
        ['Instance', record.instance_id],
        ['Contract', summary.contract_id],
        ['As of', `${timeInWords(proof.header.time, calendar)}, block ${summary.height}`],
      ]),
    ),
    ...section('Parties', partyLines(parties, accounts)),
    ...section('Terms and other fields', table(fields)),
    ...(calendar ? calendarLines({ calendar }) : []),
    ...section('What it held', holdingLines(summary.assets)),
    ...assetLines({ asset_origins: originsIn(record) }, accounts),
    ...section(
      'Deadlines not yet due',
      proof.instance.deadlines.map(({ due, label, series }) => {
        const rest = series && { every: series.every, count: series.count - series.occurrence + 1 };
        return (label === undefined ? '' : `${label}: `) + timesInWords({ due, ...rest }, names);
      }),
    ),
    ...section('What happened', historyLines(record.history.map(withArguments), names)),
    ...section('Calls that failed', failures),
  ];
}

import { toICalendar } from '../../client/describe/icalendar.js';
import { RefusedError } from '../../client/errors.js';
import { counted, listInWords } from '../../protocol/words/english.js';
import type { ContractView, Identified } from '../../shapes/views.js';
import type { Hash } from '../../protocol/encoding/hash.js';
import { inputError } from '../../system/error-codes.js';
import { commandLine, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { Failure } from '../frame/failure.js';
import { writeOutFile } from '../frame/out-file.js';
import { indented, styled, type Line } from '../../system/output.js';
import { table, section } from '../frame/table.js';
import { calendarFinder } from '../session/calendars.js';
import { withSession, type Session } from '../session/session.js';
import { contractLines, sourceLines, warningLines } from '../views/contract.js';
import { entryLines } from '../views/entry.js';
import { instanceLines } from '../views/instance.js';
import { SCHEDULE_ROWS } from '../views/schedule.js';
import { SEAL_ORIGINS, shortId, timeInWords } from '../../client/describe/wording.js';

const WITHOUT_RECEIPT = {
  pending: 'is pending: a node has it, but it is in no block yet. Look again in a moment.',
  expired: 'expired before it was in a block, and can never take effect. Make a new one.',
  included: 'is in a block from before this node joined. Ask a node that has the whole history, with --node.',
};

interface ShowInput {
  id: string;
  source?: boolean;
  schedule?: boolean;
  calendar?: boolean;
  out?: string;
}

export function show(context: Context, input: ShowInput): Promise<Result> {
  if (input.out !== undefined && !input.calendar)
    throw inputError('USAGE', '--out writes the file of --calendar. Add that.');
  if (/\.json$/i.test(input.id)) {
    const text = [['To read the request in a file: ', commandLine(context, 'sign', input.id, '--dry-run')]];
    throw new Failure(inputError('USAGE', 'show takes an id, not a file.'), { text });
  }
  return withSession(context, async (session) => {
    if (!/^[0-9a-f]+$/i.test(input.id) && session.accounts.find(input.id) !== undefined) {
      const text = [['To see what it owns: ', commandLine(context, 'balance', input.id)]];
      throw new Failure(inputError('USAGE', 'show takes an id, not an account.'), { text });
    }
    const { kind, id } = await identify(session, input.id);
    if (input.calendar) {
      if (kind !== 'instance') throw inputError('USAGE', `Only an instance has deadlines, and this id is a ${kind}'s.`);
      return showCalendar(session, id, input.out);
    }
    const showing = { instance: showInstance, contract: showContract, request: showRequest, seal: showSeal }[kind];
    return showing(session, id, input);
  });
}

/** A node finds a seal by its whole id alone, so a short one is looked for among the user's own. */
async function identify({ accounts, client }: Session, text: string): Promise<Identified> {
  try {
    return await client.lookUp(text);
  } catch (error) {
    if (!(error instanceof RefusedError) || error.code !== 'UNKNOWN_ID') throw error;
    const owned = await Promise.all(accounts.held.map((address) => client.account(address)));
    const [seal, another] = owned.flatMap(({ seals }) => seals).filter(({ id }) => id.startsWith(text.toLowerCase()));
    if (!seal || another) throw error;
    return { kind: 'seal', id: seal.id };
  }
}

function codeLines({ source, bytecode }: ContractView): Line[] {
  return section(source === null ? 'Bytecode' : 'Source', sourceLines(source ?? bytecode));
}

async function showInstance(session: Session, id: Hash, { source: withSource, schedule }: ShowInput): Promise<Result> {
  const instance = await session.client.instance(id);
  const text = instanceLines(session, instance, schedule ? SCHEDULE_ROWS.all : SCHEDULE_ROWS.usual);
  if (!withSource) return { json: instance, text };
  const contract = await session.client.contract(instance.contract_id);
  const { concerns } = (await import('../../language/verify.js')).verifyContract(contract);
  return {
    json: { ...instance, source: contract.source },
    text: [...text, ...codeLines(contract), ...warningLines(concerns)],
  };
}

async function showCalendar(
  { accounts, client, context }: Session,
  id: Hash,
  out: string | undefined,
): Promise<Result> {
  const instance = await client.instance(id);
  const icalendar = toICalendar(instance, { nameOf: accounts.nameOf });
  if (instance.next_deadline === null) context.output.note('No deadline is pending, so the calendar is empty.');
  if (out !== undefined) await writeOutFile(out, 'a calendar of deadlines', icalendar);
  // The format has its own line ends, and its text is safe to print already.
  else if (!context.output.isJson) context.host.stdout.write(icalendar);
  const text =
    out === undefined ? [] : [`The deadlines are in ${out}. Write it again after a call, which may change them.`];
  return { json: { instance_id: id, icalendar, file: out }, text };
}

async function showContract(session: Session, id: Hash, { source: withSource }: ShowInput): Promise<Result> {
  const contract = await session.client.contract(id);
  const verified = (await import('../../language/verify.js')).verifyContract(contract);
  const reading = section('To read it', [commandLine(session.context, 'show', shortId(id), '--source')]);
  return {
    json: { ...contract, verdict: verified.verdict, concerns: verified.concerns },
    text: [...contractLines(session, contract, verified), ...(withSource ? codeLines(contract) : reading)],
  };
}

async function showRequest(session: Session, id: Hash): Promise<Result> {
  const { accounts, client, context } = session;
  const request = await client.requestStatus(id);
  if (!('effects' in request)) return { json: request, text: [`Request ${id} ${WITHOUT_RECEIPT[request.status]}`] };
  const { instance_id, status, height, time } = request;
  const calendar = await calendarFinder(session)(request);
  const outcome = status === 'applied' ? styled('good', 'was applied') : styled('bad', 'failed');
  return {
    json: request,
    text: [
      [`Request ${id} `, outcome, ` in block ${height}, at ${timeInWords(time, calendar)}.`],
      ...indented(entryLines(request, { calendar, nameOf: accounts.nameOf })),
      ...section(
        'To see the instance',
        instance_id && request.type === 'call' ? [commandLine(context, 'show', shortId(instance_id))] : [],
      ),
    ],
  };
}

async function showSeal({ accounts, client }: Session, id: Hash): Promise<Result> {
  const trace = await client.traceSeal(id);
  const rows = trace.seals.map((seal) => {
    const payer = seal.origin === 'payment' && seal.instance_id ? ` by instance ${shortId(seal.instance_id)}` : '';
    const sources = seal.from.length > 0 ? `, out of ${listInWords(seal.from.map(shortId))}` : '';
    const origin = `${SEAL_ORIGINS[seal.origin]}${payer}${sources}`;
    return [shortId(seal.id), `${seal.amount} ${seal.asset}`, accounts.label(seal.owner), String(seal.height), origin];
  });
  const further = trace.untraced[0];
  return {
    json: trace,
    text: [
      `Seal ${id}, and the seals that its value came from:`,
      ...indented(table(rows, { headings: ['Seal', 'Amount', 'Owner', 'Block', 'Origin'], rightAligned: [1, 3] })),
      ...(further
        ? [`The trace stops at ${counted(trace.untraced.length, 'seal')}. Show one, such as ${further}, to go on.`]
        : []),
    ],
  };
}

import { listInWords } from '../../protocol/words/english.js';
import type { InstanceSummary } from '../../shapes/views.js';
import type { Address } from '../../protocol/keys/address.js';
import { listNames } from '../../svm/name-lists.js';
import { commandError } from '../error-codes.js';
import { commandLine, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import type { Line } from '../../system/output.js';
import { table } from '../frame/table.js';
import { collect } from '../../client/pages.js';
import { withSession, type Session } from '../session/session.js';
import { isHeld } from '../views/instance.js';
import { shortId, timeFrom, timeInWords } from '../../client/describe/wording.js';

interface ListInput {
  as: string[];
  all?: boolean;
  contract?: string;
  state?: string;
  deployed?: boolean;
  limit: number;
}

const CUT_SHORT = 'There are more. Raise --limit to see them.';

export function list(context: Context, input: ListInput): Promise<Result> {
  return withSession(context, (session) => (input.deployed ? listDeployed : listInstances)(session, input));
}

function partiesToList({ accounts }: Session, input: ListInput): Address[] {
  if (input.all) return [];
  const parties = input.as.length > 0 ? input.as.map((account) => accounts.addressOf(account)) : accounts.mine;
  if (parties.length > 0) return parties;
  throw commandError('KEY_NOT_HELD', 'This home has no keys. Name an account with --as, or add --all.');
}

async function listInstances(session: Session, input: ListInput): Promise<Result> {
  const { accounts, client, context } = session;
  const parties = partiesToList(session, input);
  const contract = input.contract === undefined ? undefined : (await client.contract(input.contract)).contract_id;
  const filter = { contract, state: input.state?.replace(/^@/, '') };
  const lists = await Promise.all(
    (input.all ? [undefined] : parties).map((party) =>
      collect((page) => client.instances({ ...filter, party, ...page }), input.limit),
    ),
  );
  const found = new Map(lists.flatMap(({ items }) => items).map((instance) => [instance.instance_id, instance]));
  const instances = [...found.values()].sort((a, b) => b.agreed_height - a.agreed_height).slice(0, input.limit);
  const more = found.size > instances.length || lists.some(({ isWhole }) => !isWhole);
  const json = { instances, more };
  const [newest] = instances;
  if (!newest) {
    const whose = input.all
      ? ''
      : ` to which ${listNames(
          parties.map((party) => accounts.label(party)),
          'or',
        )} is a party`;
    const deployed = commandLine(context, 'list', '--deployed');
    return { json, text: [`No instance was found${whose}.`, ['To see what can be agreed on: ', deployed]] };
  }
  const headings = [
    'Instance',
    'Contract',
    'State',
    input.all ? 'Parties' : 'You are',
    'Holds',
    'Waits for',
    'Deadline',
  ];
  return {
    json,
    text: [
      ...table(
        instances.map((instance) => rowOf(session, instance, parties)),
        { headings },
      ),
      ...(more ? [CUT_SHORT] : []),
      '',
      ['To see one: ', commandLine(context, 'show', shortId(newest.instance_id))],
    ],
  };
}

function rowOf({ accounts, status }: Session, instance: InstanceSummary, listed: Address[]): Line[] {
  const { waiting_for, next_deadline } = instance;
  const roles = Object.entries(instance.parties)
    .filter(([, address]) => listed.length === 0 || listed.includes(address))
    .map(([role, address]) => `${role} (${accounts.nameOf(address) ?? `${shortId(address)}...`})`);
  const held = Object.values(instance.assets).filter(isHeld);
  return [
    shortId(instance.instance_id),
    instance.contract_name ?? shortId(instance.contract_id),
    `@${instance.state}`,
    roles.join(', '),
    listInWords(held.map(({ amount, asset }) => `${amount} ${asset}`)) || 'nothing',
    waiting_for.join(' or ') || (next_deadline === null ? 'nobody: it has ended' : 'the deadline'),
    next_deadline === null ? '' : timeFrom(status.time, next_deadline),
  ];
}

async function listDeployed({ accounts, client, context }: Session, { limit }: ListInput): Promise<Result> {
  const { items, isWhole } = await collect((page) => client.contracts(page), limit);
  const rows = items.map(({ contract_id, name, deployer, deployed }) => [
    shortId(contract_id),
    name ?? '',
    timeInWords(deployed.time),
    accounts.label(deployer),
  ]);
  const [first] = items;
  const text: Line[] = first
    ? [
        ...table(rows, { headings: ['Contract', 'Name', 'Deployed', 'By'] }),
        ...(isWhole ? [] : [CUT_SHORT]),
        '',
        ['To see one: ', commandLine(context, 'show', shortId(first.contract_id))],
      ]
    : [['No contract has been deployed. To deploy one: ', commandLine(context, 'deploy', 'FILE', '--as', 'KEY')]];
  return { json: { contracts: items, more: !isWhole }, text };
}

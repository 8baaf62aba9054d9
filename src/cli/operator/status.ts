// This command must start at once, so it imports no schema, curve or client.
import { counted } from '../../protocol/words/english.js';
import type { NodeStatus, PeerStatus, Status } from '../../shapes/status.js';
import type { Context } from '../frame/context.js';
import { EXIT, type Result } from '../frame/definition.js';
import { styled, type Line } from '../../system/output.js';
import { table, section } from '../frame/table.js';
import { shortId, timeFrom, timeInWords } from '../../client/describe/wording.js';
import { askStatus } from './node-status.js';

export async function status(context: Context, { all }: { all?: boolean }): Promise<Result> {
  const { url, status } = await askStatus(context);
  const text = [...table(factsOf(url, status)), ...section('Warnings', warningsOf(status))];
  if (!all) return { json: status, text };
  const agreement = status.nodes.every(({ agrees }) => agrees !== false);
  return {
    json: { ...status, agreement },
    text: [...text, ...section('Nodes', nodeTable(status)), '', verdictOf(status)],
    status: agreement ? EXIT.done : EXIT.failed,
  };
}

function nameOf({ validators }: NodeStatus, publicKey: string): string {
  return validators.find(({ public_key }) => public_key === publicKey)?.name ?? shortId(publicKey);
}

function factsOf(url: string, status: Status): Line[][] {
  const { validators, next_deadline, time } = status;
  const live = validators.filter((validator) => validator.live).length;
  const role = status.validator ? `the validator ${nameOf(status, status.public_key)}` : 'a follower';
  const kind = status.development ? ', for development' : '';
  return [
    ['Node', `${url}, ${role}`],
    ['Health', healthOf(status)],
    ['Chain', `${status.name}${kind}, protocol version ${status.protocol_version}`],
    ['Chain id', status.chain_id],
    ['Height', `${status.height}${status.first_height > 1 ? `, with history from ${status.first_height}` : ''}`],
    ['State hash', status.state_hash],
    ['Chain time', timeInWords(time)],
    ...(next_deadline === null
      ? []
      : [['Next deadline', `${timeInWords(next_deadline)}, ${timeFrom(time, next_deadline)}`]]),
    ['Validators', `${live} of ${validators.length} live; ${nameOf(status, status.leader)} leads`],
    ['Peers', String(status.peers)],
    ['Pending', counted(status.pending, 'request')],
    ...status.p2p.map((address, index) => [index === 0 ? 'Peers join at' : '', address]),
  ];
}

function healthOf({ health, sync }: NodeStatus): Line {
  if (health === 'stalled') return styled('bad', 'stalled: there is work to do, and no block has come');
  if (!sync) return styled(health === 'ok' ? 'good' : 'warning', health);
  const left = sync.seconds_left === null ? '' : `, done ${timeFrom(0, sync.seconds_left * 1_000)}`;
  const records = sync.records === undefined ? '' : `, ${counted(sync.records, 'record')} fetched`;
  return styled(
    'warning',
    `syncing by ${sync.mode} to height ${sync.target_height}: ${Math.floor(sync.percent)}%${records}${left}`,
  );
}

function warningsOf(status: NodeStatus): Line[] {
  const doubleVotes = status.evidence.map(({ validator, votes: [{ height, round }] }) => {
    return `${nameOf(status, validator)} voted twice at height ${height}, round ${round}. --json gives both votes.`;
  });
  return [...status.warnings, ...doubleVotes].map((warning) => styled('warning', warning));
}

function silentValidators({ validators, nodes, public_key: self }: NodeStatus): NodeStatus['validators'] {
  const heard = new Set([self, ...nodes.map(({ public_key }) => public_key)]);
  return validators.filter(({ public_key }) => !heard.has(public_key));
}

function agreementOf({ agrees, height }: PeerStatus, ownHeight: number): Line {
  if (agrees === null)
    return styled('warning', height > ownHeight ? 'ahead of this node' : 'too far behind to compare');
  if (!agrees) return styled('bad', 'DIFFERS');
  return styled('good', height < ownHeight ? `agrees, ${counted(ownHeight - height, 'block')} behind` : 'agrees');
}

function nodeTable(status: NodeStatus): Line[] {
  const cells = ({ public_key, height, state_hash }: NodeStatus | PeerStatus): Line[] => {
    const isValidator = status.validators.some((validator) => validator.public_key === public_key);
    return [nameOf(status, public_key), isValidator ? 'validator' : 'follower', String(height), shortId(state_hash)];
  };
  const rank = ({ public_key }: PeerStatus): number => {
    return [...status.validators, { public_key }].findIndex((validator) => validator.public_key === public_key);
  };
  const rows = [
    [...cells(status), 'this node'],
    ...status.nodes
      .toSorted((a, b) => rank(a) - rank(b))
      .map((node) => [...cells(node), agreementOf(node, status.height), timeFrom(node.seen_ms_ago, 0)]),
    ...silentValidators(status).map(({ name }) => [name, 'validator', '', '', styled('warning', 'not heard from')]),
  ];
  return table(rows, { headings: ['Node', 'Role', 'Height', 'State hash', 'Agreement', 'Heard'], rightAligned: [2] });
}

function verdictOf(status: NodeStatus): Line {
  const differing = status.nodes
    .filter(({ agrees }) => agrees === false)
    .map((node) => nameOf(status, node.public_key));
  if (differing.length > 0) return styled('bad', `This node's state differs from that of ${differing.join(', ')}.`);
  const agreeing = status.nodes.filter(({ agrees }) => agrees).length;
  const unknown = status.nodes.length - agreeing + silentValidators(status).length;
  if (unknown > 0) return styled('warning', `No node differs, but ${counted(unknown, 'node')} cannot be compared now.`);
  return agreeing === 0 ? 'There is no other node.' : styled('good', `All ${agreeing + 1} nodes agree.`);
}

import { collect } from '../../../client/pages.js';
import type { Page } from '../../../shapes/views.js';
import { quorumOf } from '../../../protocol/blocks/block.js';
import { messageOf, StipulaError } from '../../../protocol/errors.js';
import { AT_ONCE } from '../../../protocol/rules.js';
import type { Genesis } from '../../../protocol/blocks/genesis.js';
import type { Member } from '../../../protocol/encoding/schemas.js';
import type { Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { styled, type Line } from '../../../system/output.js';
import { table } from '../../frame/table.js';
import { accessFacts, describeQuorum, memberSection } from '../describe-genesis.js';
import { getJson } from '../../../host/http-json.js';
import { askStatus } from '../node-status.js';

interface Rules {
  access: Genesis['access'];
  protocol_version: number;
  upgrade: { protocol_version: number; height: number } | null;
}

export async function listValidators(context: Context): Promise<Result> {
  const { node, url, status } = await askStatus(context);
  const { chain_id, height, validators, leader } = status;
  const ask = <Answer>(path: string): Promise<Answer> =>
    getJson(node, path, context.timeoutMs).catch((error: unknown) => {
      throw new StipulaError('NODE_UNREACHABLE', `${url} did not give ${path}: ${messageOf(error)}\nTry again.`);
    }) as Promise<Answer>;
  const { access, protocol_version, upgrade } = await ask<Rules>('/v1/governance');
  const { items: members } = await collect(({ cursor }) =>
    ask<Page<Member>>(`/v1/members${cursor ? `?cursor=${encodeURIComponent(cursor)}` : ''}`),
  );
  const rows = validators.map(({ name, public_key, live }) => [
    name,
    public_key,
    live ? styled('good', 'live') : styled('warning', 'not heard from'),
    public_key === leader ? 'leads' : '',
  ]);
  const quorum = quorumOf(validators.length);
  return {
    json: { chain_id, height, quorum, validators, access, members, protocol_version, upgrade },
    text: [
      ...table(rows, { headings: ['Validator', 'Public key', 'State'] }),
      '',
      describeQuorum(validators.length),
      '',
      ...describeRules({ access, protocol_version, upgrade }, height),
      ...memberSection(members),
    ],
  };
}

function describeRules({ access, protocol_version, upgrade }: Rules, height: number): Line[] {
  const when = upgrade?.height === AT_ONCE ? 'once a quorum knows it' : `at block ${upgrade?.height}`;
  const coming = upgrade && `to version ${upgrade.protocol_version} ${when}; the chain is at ${height}`;
  return table([
    ...accessFacts(access),
    ['Protocol version', String(protocol_version)],
    ...(coming && upgrade.protocol_version > protocol_version ? [['Upgrade', styled('warning', coming)]] : []),
  ]);
}

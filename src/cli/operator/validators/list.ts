import { quorumOf } from '../../../protocol/block.js';
import type { Context } from '../../frame/context.js';
import type { Result } from '../../frame/definition.js';
import { styled } from '../../frame/output.js';
import { table } from '../../frame/table.js';
import { describeQuorum } from '../describe-genesis.js';
import { askStatus } from '../node-status.js';

export async function listValidators(context: Context): Promise<Result> {
  const { chain_id, height, protocol_version, validators, leader } = (await askStatus(context)).status;
  const rows = validators.map(({ name, public_key, live }) => [
    name,
    public_key,
    live ? styled('good', 'live') : styled('warning', 'not heard from'),
    public_key === leader ? 'leads' : '',
  ]);
  return {
    json: { chain_id, height, protocol_version, quorum: quorumOf(validators.length), validators },
    text: [...table(rows, { headings: ['Validator', 'Public key', 'State'] }), '', describeQuorum(validators.length)],
  };
}

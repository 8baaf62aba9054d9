// What the validators decide: who they are, who the members are, and which rules hold.
import * as z from 'zod';
import { findMember, protocolVersionAt, readChain, readValidators } from '../../ledger/records.js';
import { invariant } from '../../protocol/errors.js';
import { countSchema as count, memberSchema, validatorSchema } from '../../protocol/encoding/schemas.js';
import { STATE_KEYS } from '../../protocol/state/state.js';
import { cursorParameter, limitParameter } from '../parameters.js';
import { route } from '../route.js';
import { genesis } from '../../shapes/proofs.js';
import { pageOf, readAt } from '../../shapes/views.js';
import { pageOfState } from '../state-pages.js';

const getGovernance = route({
  path: '/v1/governance',
  name: 'getGovernance',
  summary: 'The validators, who may use the chain, and its protocol version',
  parameters: {},
  answer: z.object({
    validators: z.array(validatorSchema).describe('Those who vote on the next block.'),
    access: genesis.shape.access,
    protocol_version: count.describe('That of the next block.'),
    upgrade: z.object({ protocol_version: count, height: count }).nullable().describe('Agreed, and still to come.'),
    ...readAt,
  }),
  handle(exchange) {
    const { state, height } = exchange.read();
    const chain = readChain(state);
    return {
      validators: readValidators(state),
      access: exchange.api.store.genesis.access,
      protocol_version: protocolVersionAt(chain, height + 1),
      upgrade:
        chain.upgrade && chain.upgrade.protocol_version > protocolVersionAt(chain, height + 1) ? chain.upgrade : null,
      height,
    };
  },
});

const listMembers = route({
  path: '/v1/members',
  name: 'listMembers',
  summary: 'Members, by address',
  parameters: { limit: limitParameter, cursor: cursorParameter(/^stp1[0-9a-z]{58}$/) },
  answer: pageOf(memberSchema),
  handle: (exchange, page) =>
    pageOfState(exchange, page, {
      prefix: STATE_KEYS.member(''),
      view(state, address) {
        const member = findMember(state, address);
        invariant(member, 'a key that is listed has a value');
        return member;
      },
    }),
});

export const GOVERNANCE_ROUTES = [getGovernance, listMembers];

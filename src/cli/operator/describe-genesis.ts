import { quorumOf } from '../../protocol/blocks/block.js';
import { chainIdOf, type Genesis } from '../../protocol/blocks/genesis.js';
import { counted } from '../../protocol/words/english.js';
import { styled, type Line } from '../../system/output.js';
import { table, section } from '../frame/table.js';
import { timeInWords } from '../../client/describe/wording.js';

export function describeQuorum(count: number): string {
  const spare = count - quorumOf(count);
  const margin = spare === 0 ? 'so the chain waits while any is down' : `so ${spare} may be down or dishonest`;
  return `A block or a change takes ${quorumOf(count)} of ${counted(count, 'validator')}, ${margin}.`;
}

export function accessFacts({ requests, issue }: Genesis['access']): Line[][] {
  return [
    ['Requests from', requests],
    ['Assets issued by', issue === 'members' ? 'members who may issue' : requests],
  ];
}

export function memberSection(members: Genesis['members']): Line[] {
  return section('Members', table(members.map(({ address, may_issue }) => [address, may_issue ? 'may issue' : ''])));
}

export function describeGenesis(genesis: Genesis): Line[] {
  const { validators, members, assets, access } = genesis;
  const facts = [
    ['Chain', genesis.name],
    ['Chain id', styled('strong', chainIdOf(genesis))],
    ['Begins', `${timeInWords(genesis.time)}, under protocol version ${genesis.protocol_version}`],
    ...accessFacts(access),
    ...(genesis.development ? [['Development', styled('warning', 'anyone may make money and move the clock')]] : []),
  ];
  const holdings = assets.flatMap(({ symbol, decimals, issuer, mintable, balances }) => [
    `${symbol}, with ${counted(decimals, 'decimal')}, issued by ${issuer}${mintable ? ', who may mint more' : ''}`,
    ...balances.map(({ address, amount }) => `  ${address} holds ${amount}`),
  ]);
  return [
    ...table(facts),
    ...section('Validators', [
      ...table(validators.map(({ name, public_key }) => [name, public_key])),
      describeQuorum(validators.length),
    ]),
    ...section('Peers', genesis.peers),
    ...memberSection(members),
    ...section('Assets', holdings),
    ...section('Limits', table(Object.entries(genesis.limits).map(([name, value]) => [name, String(value)]))),
  ];
}

import { AT_ONCE } from '../../protocol/rules.js';
import { formatDuration } from '../../protocol/values/duration.js';
import { quote } from '../../protocol/errors.js';
import type { Actions, Message } from '../../protocol/requests/request.js';
import { listInWords } from '../../protocol/words/english.js';
import { printable } from '../../protocol/words/text.js';
import { describeValue } from './plain-words.js';
import type { RequestFacts } from './request-facts.js';
import { paymentInWords } from './wording.js';

/** One sentence that says what the request does. */
export function describeMessage(message: Message, facts: RequestFacts): string {
  return printable(`${purposeOf(message, facts)}.`);
}

function purposeOf(message: Message, { contract, parties, payments, signers }: RequestFacts): string {
  const { call, agreement, deploy, issue, mint, merge, faucet, warp, governance = {} } = message;
  const name = contract?.name ? `the contract ${contract.name}` : `contract ${contract?.id}`;
  if (call) {
    const roles = signers.find(({ address }) => address === call.caller)?.roles ?? [];
    const paid = payments.map(paymentInWords);
    const paying = paid.length > 0 ? `, paying ${listInWords(paid)}` : '';
    const when = call.step === undefined ? '' : `, if it is still at step ${call.step}`;
    return `${listInWords(roles) || call.caller} calls ${call.function} on instance ${call.contract_instance_id}${paying}${when}`;
  }
  if (agreement) return `An agreement between ${listInWords(Object.keys(parties))} on ${name}`;
  if (deploy) return `${deploy.deployer} deploys ${name}`;
  if (issue) {
    const supply = issue.mintable ? 'and may mint more later' : 'as a fixed supply';
    return `${issue.issuer} issues ${issue.supply} ${issue.symbol}, with ${issue.decimals} decimals, ${supply}`;
  }
  if (mint) return `${mint.issuer} mints ${mint.amount} ${mint.symbol}`;
  if (merge) return `${merge.owner} merges ${merge.seals.length} seals into one`;
  if (faucet) return `The faucet gives ${faucet.account} ${faucet.amount} ${faucet.symbol}`;
  if (!warp) return `The validators ${listInWords(changesOf(governance)) || 'change nothing'}`;
  const length = describeValue({ type: 'duration', value: formatDuration({ months: 0, ms: warp.by_ms }) });
  return `The chain's clock moves forward by ${length}`;
}

function changesOf(changes: Actions['governance']): string[] {
  const from = (height: number): string => (height === AT_ONCE ? 'at once' : `at height ${height}`);
  const { add_validators = [], remove_validators = [], add_members = [], remove_members = [], upgrade } = changes;
  return [
    ...add_validators.map(({ name, public_key }) => `add the validator ${quote(name)} with the key ${public_key}`),
    ...remove_validators.map((key) => `remove the validator with the key ${key}`),
    ...add_members.map(({ address, may_issue }) => `admit ${address} (who may${may_issue ? '' : ' not'} issue assets)`),
    ...remove_members.map((address) => `remove the member ${address}`),
    ...(upgrade ? [`move to protocol version ${upgrade.protocol_version} ${from(upgrade.height)}`] : []),
  ];
}

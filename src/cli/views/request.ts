// A request in a file, for someone who is to sign it.
import { overdueConcerns, type RequestFacts, type SignerFacts } from '../../client/describe/request-facts.js';
import { counted, listInWords } from '../../protocol/words/english.js';
import { commandLine, elsewhere, type Context } from '../frame/context.js';
import type { Result } from '../frame/definition.js';
import { indented, styled, type Line } from '../../system/output.js';
import { table, section } from '../frame/table.js';
import type { Accounts } from '../wallet/accounts.js';
import { paymentInWords, timeFrom, timeInWords } from '../../client/describe/wording.js';
import { assetLines } from './assets.js';
import { calendarLines } from './calendar.js';
import { warningLines } from './contract.js';

const SIGNATURE_STATES = {
  valid: styled('good', 'has signed'),
  missing: 'has not signed',
  invalid: styled('bad', 'signature void'),
};

const VERDICTS = {
  matches: 'compiled again here, and it gives exactly the code that will run',
  no_source: styled('warning', 'none: the contract is bytecode alone'),
  differs: styled('bad', 'does not match the code that will run'),
  newer_compiler: styled('bad', 'cannot be checked: it names a newer compiler'),
  not_attached: styled('bad', 'not in the file'),
};

/** `Renter (bob)`, with the address where the user has no name for it. */
export function signerInWords(
  { address, roles }: Pick<SignerFacts, 'address' | 'roles'>,
  accounts: Accounts,
  { withAddress = false } = {},
): string {
  const name = accounts.nameOf(address);
  const known = [...(roles.length > 0 ? [roles.join('/')] : []), ...(name ? [name] : [])];
  const [first = address, ...others] = withAddress || !name ? [...known, address] : known;
  return others.length > 0 ? `${first} (${others.join(', ')})` : first;
}

export function requestLines(facts: RequestFacts, accounts: Accounts, nowMs: number): Line[] {
  const { contract, expires, action, deadlines = [] } = facts;
  const signers = facts.signers.map(({ address, roles, signature }) => [
    ...(Object.keys(facts.parties).length > 0 ? [roles.join('/')] : []),
    address,
    accounts.nameOf(address) ?? '',
    SIGNATURE_STATES[signature],
  ]);
  const payments = facts.payments.map((payment) => {
    const { name, seals, change_of } = payment;
    const source = change_of ? `the change of ${change_of}` : counted(seals.length, 'seal');
    return [name, `${paymentInWords(payment)}, out of ${source}`];
  });
  const particulars: Line[][] = [
    ['Expires', `${timeInWords(expires)} (${timeFrom(nowMs, expires)}), unless it is submitted before then`],
    ['Chain', facts.chain_id],
    ['Request', facts.request_id],
    ...(contract
      ? [
          ['Contract', contract.id],
          ['Source', VERDICTS[contract.verdict]],
        ]
      : []),
  ];
  const concerns = [
    ...facts.concerns,
    ...overdueConcerns(facts, nowMs),
    ...(expires <= nowMs ? ['The request has expired. Ask for a new one.'] : []),
  ];
  return [
    styled('strong', facts.summary),
    ...indented(table(particulars)),
    ...section(action === 'agreement' ? 'Parties' : 'Signers', table(signers)),
    ...section(action === 'agreement' ? 'Terms' : 'Values', table(facts.terms.map(({ name, text }) => [name, text]))),
    ...(action === 'agreement' ? calendarLines(facts) : []),
    ...section(
      'Deadlines that the agreement sets',
      table(deadlines.map(({ line, text }) => [...(line ? [`Line ${line}`] : []), text])),
    ),
    ...assetLines(facts, accounts),
    ...section('Payments', table(payments)),
    ...(concerns.length > 0 ? ['', ...warningLines(concerns)] : []),
  ];
}

/** Who has yet to sign the request that `file` holds, and the commands for the next steps. */
export function signingProgress(context: Context, accounts: Accounts, facts: RequestFacts, file: string): Result {
  const waiting = facts.signers.filter(({ signature }) => signature !== 'valid');
  const who = listInWords(waiting.map((signer) => signerInWords(signer, accounts)));
  const signing = waiting.map(({ address }) =>
    accounts.holds(address)
      ? commandLine(context, 'sign', file, '--as', accounts.label(address))
      : commandLine(elsewhere(context), 'sign', file, '--as', 'THEIR_KEY'),
  );
  const byValidators = [
    "A quorum of the validators must sign it, each with its node's key:",
    ['  ', commandLine(elsewhere(context), 'validators', 'sign', file, '--dir', 'NODE_FOLDER')],
  ];
  const byParties =
    waiting.length > 0 ? [`${who} must still sign. Pass the file on by any means, for:`, ...indented(signing)] : [];
  const steps = facts.action === 'governance' ? byValidators : byParties;
  return {
    json: { ...facts, file, missing: waiting.map(({ address }) => address) },
    text: [
      `The request is in ${file}. Nothing has been sent.`,
      ...steps,
      steps.length > 0 ? 'Then anyone can submit it:' : 'Everyone has signed, so anyone can submit it:',
      ['  ', commandLine(context, 'submit', file)],
    ],
  };
}

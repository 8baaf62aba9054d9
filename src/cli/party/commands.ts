import type { CommandDefinition } from '../frame/definition.js';
import { wholeNumber } from '../frame/option-values.js';
import { asOption, SENDING_OPTIONS, STRICT_OPTION, UNVERIFIED_OPTION } from '../signing/options.js';

const INSTANCE = { '<instance>': "the instance's id, or its first digits" };
const PUBLIC = 'Everything on the ledger is public, so put no secret in a value.';
const anyCount = wholeNumber(1);

export const PARTY_COMMANDS: CommandDefinition[] = [
  {
    name: 'agree',
    summary: 'agree on the terms of a deployed contract, which starts an instance of it',
    details:
      'Every party must sign, and this signs with each party key that you hold. ' +
      `Where others hold theirs, write a draft with --out and send it to them for "stipula sign". ${PUBLIC}`,
    arguments: {
      '<contract>': "the deployed contract's id, or its first digits",
      '[terms...]': 'field=value, as in price=12.50, period="30 days" or start=2027-03-01',
    },
    options: {
      '--party <role=account>': {
        help: 'who fills a role: a name or an address; once for each role',
        repeatable: true,
      },
      '--asset <[name=]symbol>': {
        help: 'what an asset or a function.parameter holds; a symbol alone covers the rest',
        repeatable: true,
      },
      '--zone <zone>':
        'the time zone of its dates, as in Europe/Rome (default: the offset that the dates share, or else UTC)',
      '--holidays <file>': 'dates that are no business days, one a line, as in 2027-12-25',
      '--as <key>': { help: 'sign with this key, not with all that you hold', repeatable: true },
      ...SENDING_OPTIONS,
      ...STRICT_OPTION,
      ...UNVERIFIED_OPTION,
    },
    examples: [
      'agree 5f3a9c --party Owner=alice --party Renter=bob price=12.50 period=2h --asset EUR',
      'agree 5f3a9c --party Owner=ada --party Renter=ben price=12.50 period=2h --asset EUR --out draft.json',
      'agree 7be410 --party Lender=alice --party Borrower=bob start=2027-03-01 --zone Europe/Rome --holidays italy.txt',
    ],
    load: async () => (await import('./agree.js')).agree,
  },
  {
    name: 'sign',
    summary: 'read a request in a file, and add your signature',
    details:
      'It shows what you would be signing, and asks. It needs no network. ' +
      'A program that passes --json and has no terminal is not asked.',
    arguments: { '<file>': 'a request, as --out writes it' },
    options: {
      '--as <key>': 'the key of the signer; needed unless --dry-run is given',
      '-y, --yes': 'do not ask',
      '--dry-run': { help: 'show the request, and do not sign it', conflicts: ['out'] },
      '--out <file>': 'write the signed request here, and leave the first file as it is',
      ...STRICT_OPTION,
      ...UNVERIFIED_OPTION,
    },
    examples: [
      'sign draft.json --dry-run',
      'sign draft.json --as ben',
      'sign draft.json --as ben --yes --out signed.json',
    ],
    load: async () => (await import('../signing/sign.js')).sign,
  },
  {
    name: 'submit',
    summary: 'send a signed request from a file',
    details: 'Anyone may send it, through any node. Sending it again is safe, and gives the same receipt.',
    arguments: { '<file>': 'a request that everyone has signed' },
    options: { '--dry-run': 'show what would happen, and send nothing' },
    examples: ['submit draft.json'],
    load: async () => (await import('../signing/submit.js')).submit,
  },
  {
    name: 'call',
    summary: 'call a function of an instance',
    details: `"stipula show INSTANCE" says what may be called now. ${PUBLIC}`,
    arguments: {
      ...INSTANCE,
      '<function>': "the function's name",
      '[values...]': 'name=value for each parameter; for an asset parameter the value is the amount to pay',
    },
    options: {
      ...asOption('the party who calls'),
      '--step <n>': {
        help: 'fail if the instance has moved on from this step, which "show" gives',
        parse: wholeNumber(0),
      },
      '--seal <id>': { help: 'pay with this seal, not with those that the wallet would pick', repeatable: true },
      ...SENDING_OPTIONS,
    },
    examples: [
      'call 81c0de offer description="a red bike" --as alice',
      'call 81c0de pay money=12.50 --as bob --step 2',
      'call 81c0de pay money=12.50 --as bob --dry-run',
    ],
    load: async () => (await import('./call.js')).call,
  },
  {
    name: 'show',
    summary: 'show an instance, a contract, a request or a seal',
    details:
      'Of an instance it says what state it is in, what it holds, who may do what now, what will happen by itself, ' +
      'and what has happened. A seal is traced back to its issue.',
    arguments: { '<id>': 'any id, or its first digits' },
    options: {
      '--source': "also print the contract's source",
      '--schedule': 'list every coming deadline whose outcome is worked out, not just the first 36',
      '--calendar': { help: "print an instance's deadlines as an iCalendar file", conflicts: ['source', 'schedule'] },
      '--out <file>': 'with --calendar, write it here',
    },
    examples: ['show 81c0de', 'show 81c0de --calendar --out lease.ics', 'show 5f3a9c --source'],
    load: async () => (await import('./show.js')).show,
  },
  {
    name: 'list',
    summary: 'list the instances to which you are a party',
    options: {
      '--as <account>': { help: 'those of this account, not of all your keys', repeatable: true },
      '--all': { help: "everyone's", conflicts: ['as'] },
      '--contract <id>': 'only instances of this contract',
      '--state <state>': 'only instances in this state',
      '--deployed': { help: 'list the deployed contracts instead', conflicts: ['as', 'contract', 'state'] },
      '--limit <n>': { help: 'the most to list', parse: anyCount, default: 100 },
    },
    examples: ['list', 'list --as bob --state InUse', 'list --deployed'],
    load: async () => (await import('./list.js')).list,
  },
  {
    name: 'watch',
    summary: 'follow payments, messages, changes of state and deadlines as they happen',
    details:
      'It runs until stopped, and resumes after a lost connection with no gap and no repeat. ' +
      'With --json it prints one event a line.',
    arguments: { '[subject]': 'an account or an instance (default: everything)' },
    options: {
      '--after <event>': { help: 'go on from the event with this id, such as 12-0', conflicts: ['from'] },
      '--from <height>': { help: 'begin with this block', parse: wholeNumber(0) },
      '--count <n>': { help: 'stop after this many events', parse: anyCount },
    },
    examples: ['watch alice', 'watch 81c0de --from 1', 'watch bob --after 12-0 --json'],
    load: async () => (await import('./watch.js')).watch,
  },
  {
    name: 'export',
    summary: "write an instance's whole record, with its proofs, to a file",
    arguments: INSTANCE,
    options: {
      '--out <file>': { help: 'the file to write', required: true },
      '--format <number>': {
        help: '1 for a record that release 1 can verify, without failed calls and issuers',
        choices: ['1', '2'],
      },
    },
    examples: ['export 81c0de --out record.json'],
    load: async () => (await import('./record.js')).exportRecord,
  },
  {
    name: 'verify',
    summary: 'check an exported record, with no network, and print its history',
    details: 'Take the chain id from a source that you trust, not from the record: the whole check rests on it.',
    arguments: { '<file>': 'a record, as "stipula export" writes it' },
    options: {
      '--chain-id <id>': { help: 'the whole id of the chain, as "stipula status" gives it', required: true },
      '--source': "also print the contract's source",
    },
    examples: ['verify record.json --chain-id CHAIN_ID'],
    load: async () => (await import('./record.js')).verify,
  },
];

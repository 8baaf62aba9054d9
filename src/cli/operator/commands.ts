import type { CommandDefinition } from '../frame/definition.js';
import { wholeNumber } from '../frame/option-values.js';

const DIR_OPTION = { '--dir <dir>': "the node's folder (STIPULA_DIR)" };
const several = (help: string): { help: string; repeatable: true } => ({ help, repeatable: true });
const ACCESS = ['anyone', 'members'];
const SETTINGS_HELP =
  'Each option can also be set in the environment, as STIPULA_P2P_PORT for --p2p-port. A flag outranks the ' +
  'environment, and both outrank settings.json in the folder. What a node starts with is saved there, so --dir ' +
  'alone starts it again as it was.';

const NODE: CommandDefinition = {
  name: 'node',
  summary: 'run a node, or look after its folder',
  details: `Without a command it runs the node. ${SETTINGS_HELP}`,
  examples: [
    'node --dir follower --join http://127.0.0.1:7400',
    'node --dir /var/lib/stipula --genesis genesis.json',
    'node --dir /var/lib/stipula',
  ],
  subcommands: [
    {
      name: 'run',
      isDefault: true,
      summary: 'run a node until it is stopped',
      details: SETTINGS_HELP,
      options: {
        ...DIR_OPTION,
        '--join <peer>': several("a node's URL or multiaddr; one is enough"),
        '--genesis <file>': 'the chain to found or join',
        '--chain-id <id>': 'refuse any other chain',
        '--snapshot': 'catch up from the present state, without the history before it',
        '--no-snapshot': 'catch up by executing every block (the default)',
        '--port <port>': 'for HTTP (default 7400, or a free one beside a node on this machine; 0 takes any)',
        '--host <address>': 'where HTTP listens (default 127.0.0.1)',
        '--allow-origin <origin>': several(
          "a web site whose pages may use this node; self for the node's own page alone (default: all)",
        ),
        '--allow-host <name>': several(
          'a name by which HTTP clients may ask for it; self for its addresses and localhost alone (default: all)',
        ),
        '--p2p-port <port>': 'for peers (default: the announced port, or --port + 100)',
        '--listen <address>': several(
          'where to listen for peers (default 0.0.0.0, or 127.0.0.1 if all peers are there)',
        ),
        '--announce <address>': several('where peers reach this node, as host:port or a multiaddr'),
        '--discovery': 'learn of more peers, and tell of them (the default)',
        '--no-discovery': 'dial only those named with --join, and tell no address to anyone',
        '--rate-limit': 'limit the requests of each HTTP client (the default, but for a development chain)',
        '--no-rate-limit': 'take HTTP requests at any rate',
        '--log-level <level>': 'debug, info (the default), warn or error',
        '--log-format <format>': 'text, json, or auto (the default): text on a terminal',
      },
      examples: ['node --dir follower --join /dns4/node.example.org/tcp/7500 --snapshot', 'node --dir follower'],
      load: async () => (await import('./node/run.js')).runNode,
    },
    {
      name: 'init',
      summary: "make a node's key, and a public description to share",
      details: 'A key that the folder holds already is kept. The description holds no secret.',
      options: {
        ...DIR_OPTION,
        '--name <name>': { help: 'what the others call this validator', required: true },
        '--announce <address>': several('where peers reach this node, as host:port or a multiaddr'),
        '--out <file>': 'where to write the description (default: description.json in the folder)',
      },
      examples: ['node init --dir /var/lib/stipula --name Rossi --announce node.example.org:7500 --out rossi.json'],
      load: async () => (await import('./node/init.js')).initNode,
    },
    {
      name: 'verify',
      summary: "replay a stopped node's chain from its genesis, and compare every hash",
      options: DIR_OPTION,
      examples: ['node verify --dir /var/lib/stipula'],
      load: async () => (await import('./node/verify.js')).verifyNode,
    },
    {
      name: 'reset',
      summary: "set a stopped node's data aside, so that it fetches the chain again",
      details: "The key, the settings and a validator's record of its own votes are kept. Nothing is deleted.",
      options: { ...DIR_OPTION, '--forget-votes': 'go on even if the record of votes cannot be read' },
      examples: ['node reset --dir /var/lib/stipula'],
      load: async () => (await import('./node/reset.js')).resetNode,
    },
  ],
};

const STATUS: CommandDefinition = {
  name: 'status',
  summary: 'show where a node stands',
  options: { '--all': 'compare its state hash with those of the other nodes; status 1 if one differs' },
  examples: ['status', 'status --all --node http://127.0.0.1:7401'],
  load: async () => (await import('./status.js')).status,
};

const GENESIS: CommandDefinition = {
  name: 'genesis',
  summary: "write a new chain's first file, from its operators' descriptions",
  details: 'An account is an address, or a name in your home. Everything on a chain is readable by every node.',
  arguments: { '[descriptions...]': "the validators' files, from stipula node init" },
  options: {
    '--name <name>': { help: "the chain's name", default: 'stipula' },
    '--out <file>': { help: 'where to write it', default: 'genesis.json' },
    '--asset <symbol:decimals:issuer[:mintable]>': several('an asset that exists from the start'),
    '--balance <account:amount:symbol>': several('what an account starts with'),
    '--member <account>': several('a member, who may send requests'),
    '--issuer <account>': several('a member who may also issue assets'),
    '--requests <who>': { help: 'who may send requests (default: members, if --member is given)', choices: ACCESS },
    '--issue <who>': { help: 'who may issue assets (default: members, if any are listed)', choices: ACCESS },
    '--limit <name=value>': several('a limit other than the usual, such as clock_tolerance_ms=10000'),
    '--time <instant>': 'when the chain begins (default: now)',
    '--development': 'allow the faucet, warps and the well-known keys',
    '--show <file>': 'write nothing: say what a genesis file holds, and its chain id',
  },
  examples: [
    'genesis rossi.json bianchi.json verdi.json neri.json --name notaries',
    'genesis nodes/*.json --issuer bank --member ada --asset EUR:2:bank:mintable --balance ada:5000:EUR',
    'genesis --show genesis.json',
  ],
  load: async () => (await import('./genesis.js')).genesis,
};

const VALIDATORS: CommandDefinition = {
  name: 'validators',
  summary: 'list the validators, or change them, the members or the rules',
  details:
    'One operator proposes a change as a file, over two thirds of the validators sign it, and anyone submits it.',
  examples: ['validators', 'validators propose --add gialli.json --out change.json'],
  subcommands: [
    {
      name: 'list',
      isDefault: true,
      summary: 'list the validators, the members and any upgrade that is to come',
      examples: ['validators'],
      load: async () => (await import('./validators/list.js')).listValidators,
    },
    {
      name: 'propose',
      summary: 'write a change to a file, for the validators to sign',
      options: {
        '--add <description>': several("a new validator's file, from stipula node init"),
        '--remove <validator>': several("a validator's name or public key"),
        '--add-member <account>': several('who may send requests from then on'),
        '--add-issuer <account>': several('who may send requests and issue assets'),
        '--remove-member <account>': several('who may do neither any more'),
        '--upgrade <version>': { help: 'a protocol version to move to', parse: wholeNumber(1, 1_000_000) },
        '--at-height <height>': {
          help: 'the first block under it (default: the block after the request)',
          parse: wholeNumber(1),
        },
        '--expires <duration>': 'how long the signers have, up to 30 days (default 7 days)',
        '--out <file>': { help: 'where to write the request', required: true },
      },
      examples: [
        'validators propose --add gialli.json --remove Rossi --out change.json',
        'validators propose --upgrade 2 --out upgrade.json',
      ],
      load: async () => (await import('./validators/propose.js')).propose,
    },
    {
      name: 'sign',
      summary: "read a change in plain words, and sign it with a node's key",
      details: 'The signature is added to the file. The node may be running or stopped.',
      arguments: { '<file>': 'the request, from stipula validators propose' },
      options: { ...DIR_OPTION, '--yes': 'sign without asking' },
      examples: ['validators sign change.json --dir /var/lib/stipula'],
      load: async () => (await import('./validators/sign.js')).signChange,
    },
    {
      name: 'submit',
      summary: 'send a signed change',
      arguments: { '<files...>': 'the request, or several copies of it that were signed apart' },
      options: { '--force': 'send it even if too few of the new validators are running to make a block' },
      examples: [
        'validators submit change.json',
        'validators submit rossi-signed.json verdi-signed.json neri-signed.json',
      ],
      load: async () => (await import('./validators/submit.js')).submitChange,
    },
  ],
};

export const OPERATOR_COMMANDS: CommandDefinition[] = [NODE, STATUS, GENESIS, VALIDATORS];

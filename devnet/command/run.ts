import { commandLine, DEFAULT_NODE, elsewhere, changed, type Context } from '../../src/cli/frame/context.js';
import { PROTOCOL_VERSION } from '../../src/protocol/blocks/genesis.js';
import { inputError } from '../../src/system/error-codes.js';
import { indented, styled, type Line } from '../../src/system/output.js';
import { table } from '../../src/cli/frame/table.js';
import { stopSignal, whenAborted } from '../../src/system/stop-signal.js';
import { playDemo, suggestCommands } from './demo.js';
import { launch, type Launched } from '../launcher.js';

const PARENT_POLL_MS = 500;

interface Input {
  dir: string;
  nodes?: number;
  port: number;
  demo?: boolean;
  reset?: boolean;
  upgrade?: boolean;
}

export async function runDevnet(context: Context, input: Input): Promise<void> {
  const { output } = context;
  if (input.dir === '') throw inputError('USAGE', '--dir is empty. Name the folder for the chain.');
  const signal = AbortSignal.any([stopSignal(), npmHasGone(context)]);
  const onNodeEnd = (index: number, reason: string): void => {
    const dir = devnet?.description.nodes[index]?.dir ?? '';
    const restart = commandLine(elsewhere(context), 'node', '--dir', dir);
    output.note([styled('warning', `Node ${index} has stopped. `), reason], ['Start it again with ', restart]);
  };
  const onWarning = (text: string): void => output.note(styled('warning', text));
  const devnet = await launch({ ...input, signal, onWarning, onNodeEnd }).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
  if (!devnet) return;
  try {
    output.report({ json: devnet.description, text: introduce(devnet, input.dir) });
    await Promise.race([welcome(context, devnet, input), whenAborted(signal)]);
    await whenAborted(signal);
  } finally {
    await devnet.stop();
  }
  output.print('', 'The devnet has stopped. Its chain is kept.');
}

function introduce({ description: { chain_id, nodes }, isNew, versionBefore }: Launched, dir: string): Line[] {
  const rows = nodes.map(({ url, p2p, pid }, index) => [
    `node-${index}`,
    url,
    p2p.replace(/\/p2p\/.*/, ''),
    String(pid),
  ]);
  return [
    styled('strong', `The devnet is up, on ${isNew ? 'a new chain' : 'the chain that was kept'} in ${dir}.`),
    `Chain id ${chain_id}`,
    ...(versionBefore === undefined ? [] : [describeUpgrade(versionBefore)]),
    '',
    ...indented(table(rows, { headings: ['Validator', 'HTTP', 'Peers', 'Process'] })),
    '',
  ];
}

function describeUpgrade(versionBefore: number): string {
  return versionBefore < PROTOCOL_VERSION
    ? `It has moved from protocol version ${versionBefore} to ${PROTOCOL_VERSION}. Its instances and deadlines go on.`
    : `It runs protocol version ${versionBefore} already.`;
}

async function welcome(given: Context, { description, isNew }: Launched, { demo }: Input): Promise<void> {
  const urls = description.nodes.map(({ url }) => url);
  const [first = DEFAULT_NODE] = urls;
  const isDefault = first === (given.host.env.STIPULA_NODE || DEFAULT_NODE);
  const context = changed(given, { nodes: [first], repeatedOptions: isDefault ? [] : ['--node', first] });
  if (demo && isNew) await playDemo(context, urls);
  else if (demo) context.output.print('The demo plays on a new chain only. Add --reset to see it again.', '');
  const page: Line = ['Open ', styled('command', first), ' in a browser. Ctrl-C stops the devnet.'];
  context.output.print(...suggestCommands(context, urls), '', page);
}

/** npm runs the command through a shell, which dies of a signal without passing it on. */
function npmHasGone({ host }: Context): AbortSignal {
  const controller = new AbortController();
  const parent = process.ppid;
  const isUnderNpm = /^"?stipula\b|main\.js devnet/.test(host.env.npm_lifecycle_script ?? '');
  // The timer also keeps the launcher up when all its nodes have been killed.
  setInterval(() => isUnderNpm && process.ppid !== parent && controller.abort(), PARENT_POLL_MS);
  return controller.signal;
}

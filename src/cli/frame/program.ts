import { readFileSync } from 'node:fs';
import { Command, CommanderError, Option } from 'commander';
import { inputError } from '../../system/error-codes.js';
import { packageFile } from '../../system/package-file.js';
import { quote, StipulaError } from '../../protocol/errors.js';
import { didYouMean } from '../../protocol/words/nearest-name.js';
import { contextOf, DEFAULT_NODE, DEFAULT_TIMEOUT_SECONDS, type GlobalOptions, type Host } from './context.js';
import { EXIT, type CommandDefinition, type ExitStatus, type Handler, type OptionDefinition } from './definition.js';
import { describeFailure } from './failure.js';
import { scrubLogins } from './scrub-logins.js';
import { linesOf, Output } from '../../system/output.js';

/** From a heading in the help to the commands under it. */
export type CommandGroups = Record<string, CommandDefinition[]>;

interface Invocation {
  load: () => Promise<Handler>;
  input: Record<string, unknown>;
}

const CLOSING_HELP = `
Start with:
  stipula devnet --demo     a network on this machine, with a contract played through it
  stipula COMMAND --help    what a command takes, with examples

Exit status: 0 done, 1 refused or failed, 2 wrong usage, 3 outcome unknown.`;

/** Runs one command line to its end, prints its result or its error, and gives the exit status. */
export async function runProgram(groups: CommandGroups, words: string[], host: Host): Promise<ExitStatus> {
  const options = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  const output = new Output(host.stdout, host.stderr, host.env, options.includes('--json'));
  try {
    const { load, input, globals } = parse(groups, words);
    const context = contextOf(host, output, globals);
    const result = await (await load())(context, input as never);
    if (result) output.report(result);
    return result?.status ?? EXIT.done;
  } catch (error) {
    const failure = scrubLogins(describeFailure(error), words);
    if (output.isJson) output.report(failure);
    else output.note(...failure.text);
    return failure.status;
  } finally {
    await output.flush();
  }
}

function parse(groups: CommandGroups, words: string[]): Invocation & { globals: GlobalOptions } {
  let [printed, name] = ['', 'stipula'];
  let chosen: Invocation | undefined;
  const program = buildProgram(groups, (invocation) => (chosen = invocation), {
    print: (text) => (printed += text),
    enter: (command) => (name += ` ${command.name()}`),
  });
  program.on('option:version', () => {
    chosen = saying('version', packageVersion());
    throw new CommanderError(0, 'version', '');
  });
  try {
    program.parse(words, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) throw usageError(error, name, printed);
  }
  return { ...(chosen ?? saying('help', printed.trimEnd())), globals: program.opts() };
}

function saying(member: string, text: string): Invocation {
  return { load: () => Promise.resolve(() => ({ json: { [member]: text }, text: linesOf(text) })), input: {} };
}

function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}

function usageError({ code, message }: CommanderError, name: string, help: string): StipulaError {
  if (code === 'commander.help') return inputError('USAGE', `Name a command.\n\n${help.trimEnd()}`);
  const [cause = '', suggestion] = message.replace(/^error: /, '').split(/\n\((.*)\)$/);
  const sentence = `${cause.charAt(0).toUpperCase()}${cause.slice(1)}${cause.endsWith('.') ? '' : '.'}`;
  return inputError('USAGE', `${sentence}${suggestion ? ` ${suggestion}` : ''}\nSee ${name} --help.`);
}

interface Listener {
  print: (text: string) => void;
  enter: (command: Command) => void;
}

function buildProgram(groups: CommandGroups, choose: (invocation: Invocation) => void, listener: Listener): Command {
  const program = new Command('stipula')
    .description('Write, agree and run Stipula legal contracts on a peer-to-peer network.')
    .exitOverride()
    .configureOutput({ writeOut: listener.print, writeErr: listener.print, outputError: () => undefined })
    .configureHelp({ showGlobalOptions: true, subcommandTerm: (command) => command.name() })
    .helpCommand(false)
    .addHelpText('after', CLOSING_HELP);
  addOptions(program, {
    '--json': 'print one JSON value, also on failure',
    '--node <url>': {
      help: `the node to ask; give several to fail over (STIPULA_NODE, default ${DEFAULT_NODE})`,
      repeatable: true,
    },
    '--home <dir>': 'where keys are kept (STIPULA_HOME, default ~/.stipula)',
    '--timeout <seconds>': `how long to wait for an answer (STIPULA_TIMEOUT, default ${DEFAULT_TIMEOUT_SECONDS})`,
    '-V, --version': 'print the version',
  });
  const add = (parent: Command, definitions: CommandDefinition[]): void => {
    let usual: Command | undefined;
    for (const definition of definitions) {
      const command = addCommand(parent, definition, choose);
      command.hook('preSubcommand', (_, subcommand) => listener.enter(subcommand));
      add(command, definition.subcommands ?? []);
      if (definition.isDefault) usual = command;
    }
    // Only now, or the later subcommands would inherit that help.
    if (usual) standFor(parent, usual);
  };
  for (const [heading, definitions] of Object.entries(groups)) add(program.commandsGroup(heading), definitions);
  return program
    .commandsGroup('Get help:')
    .helpCommand(true)
    .hook('preSubcommand', (_, subcommand) => listener.enter(subcommand));
}

/** The parent's help gives the options of its default subcommand, and a mistyped name is no argument of that one. */
function standFor(parent: Command, usual: Command): void {
  parent.configureHelp({ ...parent.configureHelp(), visibleOptions: () => usual.createHelp().visibleOptions(usual) });
  if (usual.registeredArguments.length > 0) return;
  parent.hook('preSubcommand', () => {
    const [word = '-'] = parent.args;
    const names = parent.commands.map((command) => command.name());
    if (word.startsWith('-') || names.includes(word)) return;
    const help = `See stipula ${parent.name()} --help.`;
    throw inputError('USAGE', `Unknown command ${quote(word)}.${didYouMean(word, names)}\n${help}`);
  });
}

function addCommand(parent: Command, definition: CommandDefinition, choose: (invocation: Invocation) => void): Command {
  const { name, summary, details, examples, load, isDefault } = definition;
  const command = parent
    .command(name, { isDefault })
    .summary(summary)
    .description(`${summary.charAt(0).toUpperCase()}${summary.slice(1)}.${details ? `\n\n${details}` : ''}`)
    .addHelpText('after', `\nExamples:\n${examples.map((example) => `  stipula ${example}`).join('\n')}`);
  for (const [usage, help] of Object.entries(definition.arguments ?? {})) command.argument(usage, help);
  addOptions(command, definition.options ?? {});
  if (!load) return command;
  return command.action(() => {
    const input: Record<string, unknown> = { ...command.opts() };
    for (const [at, argument] of command.registeredArguments.entries())
      input[argument.name()] = command.processedArgs[at];
    choose({ load, input });
  });
}

function addOptions(command: Command, options: Record<string, string | OptionDefinition>): void {
  for (const [flags, given] of Object.entries(options)) {
    const definition = typeof given === 'string' ? { help: given } : given;
    const option = new Option(flags, definition.help).makeOptionMandatory(definition.required ?? false);
    if (definition.default !== undefined) option.default(definition.default);
    if (definition.conflicts) option.conflicts(definition.conflicts);
    if (definition.choices) option.choices(definition.choices);
    else if (definition.repeatable) {
      option.argParser((text, earlier: unknown[]) => [...earlier, parseValue(option, definition, text)]);
    } else if (definition.parse) option.argParser((text) => parseValue(option, definition, text));
    command.addOption(option);
    if (definition.repeatable) command.setOptionValueWithSource(option.attributeName(), [], 'default');
  }
}

function parseValue(option: Option, { parse }: OptionDefinition, text: string): unknown {
  try {
    return parse ? parse(text) : text;
  } catch (error) {
    throw error instanceof StipulaError ? inputError('USAGE', `${option.long}: ${error.message}`) : error;
  }
}

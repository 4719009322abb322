// The `herringbone` command.
import { quote } from '../base/errors.js';
import { VERSION } from '../generated/version.js';
import { readArguments, usageError } from './arguments.js';
import type { Call } from './call.js';
import { COMMANDS, type CommandName } from './command-list.js';
import { FOUND, reportFailure, SIGNAL_CODES } from './failure.js';
import { suggestWord } from './suggest.js';
import { Terminal } from './terminal.js';

/** A command's code is loaded only when it runs. Its `run` resolves to `false` where a check came out badly. */
const PROGRAMS: Record<CommandName, () => Promise<{ run(call: Call): Promise<boolean> | Promise<void> }>> = {
  head: () => import('./commands/head.js'),
  tail: () => import('./commands/tail.js'),
  sample: () => import('./commands/sample.js'),
  count: () => import('./commands/count.js'),
  cat: () => import('./commands/cat.js'),
  schema: () => import('./commands/schema.js'),
  meta: () => import('./commands/meta.js'),
  stats: () => import('./commands/stats.js'),
  pages: () => import('./commands/pages.js'),
  tree: () => import('./commands/tree.js'),
  convert: () => import('./commands/convert.js'),
  compact: () => import('./commands/compact.js'),
  delete: () => import('./commands/delete.js'),
  recover: () => import('./commands/recover.js'),
  diff: () => import('./commands/diff.js'),
  verify: () => import('./commands/verify.js'),
};

function known(name: string): CommandName {
  if (Object.hasOwn(COMMANDS, name)) return name as CommandName;
  const hint = /[./]/.test(name) ? ' To see a file, put head before it.' : suggestWord(name, Object.keys(COMMANDS));
  throw usageError(`There is no command ${quote(name)}.${hint || ' See herringbone --help.'}`);
}

async function printHelp(name: string | undefined, terminal: Terminal): Promise<number> {
  const { drawHelp, drawOverview } = await import('./help.js');
  await terminal.print(name ? drawHelp(name, COMMANDS[known(name)], terminal.style) : drawOverview(terminal.style));
  return 0;
}

async function execute(command: CommandName, given: Pick<Call, 'operands' | 'flags' | 'terminal'>): Promise<number> {
  const controller = new AbortController();
  const releases: (() => unknown)[] = [];
  // A second signal finds no listener, and ends the process at once.
  for (const [name, code] of COMMANDS[command].writes ? Object.entries(SIGNAL_CODES) : []) {
    process.once(name, () => controller.abort(code));
  }
  try {
    if (given.flags.where !== undefined) (await import('./filtering.js')).checkWhere(given);
    const { run } = await PROGRAMS[command]();
    const passed = await run({ ...given, signal: controller.signal, defer: (release) => releases.push(release) });
    return passed === false ? FOUND : 0;
  } catch (error) {
    if (controller.signal.aborted) return controller.signal.reason;
    throw error;
  } finally {
    given.terminal.endProgress();
    for (const release of releases.reverse()) await Promise.allSettled([release()]);
  }
}

async function main([name = 'help', ...args]: string[]): Promise<number> {
  let terminal = new Terminal({});
  try {
    if (['help', '--help', '-h'].includes(name)) return await printHelp(args[0], terminal);
    if (['--version', '-v', '-V'].includes(name)) return await terminal.print([VERSION]).then(() => 0);
    const command = COMMANDS[known(name)];
    const { flags, operands } = readArguments(command, args);
    terminal = new Terminal(flags);
    if (flags.help) return await printHelp(name, terminal);
    const [least, most] = command.operands;
    if (operands.length < least || operands.length > most) {
      throw usageError(`${name} takes ${command.usage}, as in: herringbone ${command.examples[0]}`);
    }
    return await execute(known(name), { operands, flags, terminal });
  } catch (error) {
    return reportFailure(error, terminal, args.includes('--json'));
  }
}

void main(process.argv.slice(2)).then((code) => {
  process.exitCode = code;
});

// From the words of a command line to checked flags.

import { parseArgs } from 'node:util';
import { ParquetError, quote } from '../base/errors.js';
import { ENGINE_NAMES, type EngineName } from '../interop/engines/engines.js';
import { COMMANDS, COMMON_FLAGS, type Command } from './command-list.js';
import { FLAGS, type Flag, type FlagName, type Flags, flagFor } from './flags.js';
import { suggestWord } from './suggest.js';

/** The error for a command line that is wrong. */
export function usageError(reason: string): ParquetError {
  return new ParquetError('ARGUMENT', reason);
}

function checked(name: string, { value: takes, choices, least }: Flag, given: string | undefined): unknown {
  if (!takes && given !== undefined) throw usageError(`--${name} takes no value.`);
  if (!takes) return true;
  if (given === undefined) throw usageError(`--${name} needs a value: --${name} ${takes}.`);
  if (choices && !choices.includes(given)) {
    throw usageError(
      `--${name} takes one of ${choices.join(', ')}, not ${quote(given)}.${suggestWord(given, choices)}`,
    );
  }
  if (least === undefined) return given;
  if (/^\d{1,15}$/.test(given) && Number(given) >= least) return Number(given);
  throw usageError(`--${name} takes a whole number of at least ${least}, not ${quote(given)}.`);
}

function adviceForFlag(name: FlagName, known: readonly string[]): string {
  const others = Object.entries(COMMANDS).flatMap(([command, { flags }]) => (flags.includes(name) ? [command] : []));
  const elsewhere = others.length > 0 ? ` It is for ${others.join(', ')}.` : '';
  return elsewhere + suggestWord(name, known, '--') || ' See its --help.';
}

/** The flags and operands of one command. */
export function readArguments(command: Command, args: string[]): { flags: Flags; operands: string[] } {
  const names = [...command.flags, ...COMMON_FLAGS];
  const options = [...names, 'sort-by'].map((name) => {
    const { value, short }: Flag = FLAGS[flagFor(name) as FlagName];
    return [name, { type: value ? 'string' : 'boolean', ...(short && { short }) }];
  });
  // Not strict, so that a value may start with a dash, and so that the messages are ours.
  const { tokens, positionals } = parseArgs({
    args,
    options: Object.fromEntries(options),
    strict: false,
    tokens: true,
  });
  const flags: Record<string, unknown> = {};
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const name = flagFor(token.name) as FlagName;
    if (!names.includes(name))
      throw usageError(`This command has no flag ${token.rawName}.${adviceForFlag(name, names)}`);
    const flag: Flag = FLAGS[name];
    const isNextFlag = !token.inlineValue && /^--[a-z]/.test(token.value ?? '');
    const value = checked(name, flag, isNextFlag ? undefined : token.value);
    if (flag.value && !flag.multiple && name in flags) throw usageError(`--${name} is given twice. Give it once.`);
    flags[name] = flag.multiple ? [...((flags[name] as unknown[] | undefined) ?? []), value] : value;
  }
  return { flags, operands: positionals };
}

/** The names in flags such as `--columns a,b`. A real name with a comma wins. */
export function namesIn(lists: readonly string[], known: readonly string[]): string[] {
  return lists.flatMap((list) =>
    known.includes(list) ? [list] : list.split(',').map((name) => (known.includes(name) ? name : name.trim())),
  );
}

/** Refuses flags that would have no effect. `what` is what they are for. */
export function refuseFlags(flags: Flags, names: readonly FlagName[], what: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw usageError(`--${given} is for ${what}. Leave it out.`);
}

/** The engines that a flag names. */
export function enginesIn(flags: Flags, flag: 'for' | 'compatible-with'): EngineName[] {
  return namesIn(flags[flag] ?? [], ENGINE_NAMES).map((name) => {
    const engine = ENGINE_NAMES.find((each) => each === name);
    if (!engine) throw usageError(`--${flag} has no engine "${name}". Choose among ${ENGINE_NAMES.join(', ')}.`);
    return engine;
  });
}

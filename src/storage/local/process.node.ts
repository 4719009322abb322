// Names this process in what it leaves in storage, so that a later job can tell that it has ended.

import { errnoOf } from '../failure.js';

let tag: string | undefined;

/** Process ids mean the same only within one boot of one machine, and one container. */
function machine(): string {
  const fs = process.getBuiltinModule('node:fs');
  const traits = [
    () => process.getBuiltinModule('node:os').hostname(),
    () => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'),
    () => fs.readlinkSync('/proc/self/ns/pid'),
  ].map((read) => {
    try {
      return read();
    } catch {
      return '';
    }
  });
  // Deno may refuse all of these, and then no other process is taken to share the machine.
  const identity = traits.some(Boolean) ? traits.join() : crypto.randomUUID();
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(identity).digest('hex').slice(0, 12);
}

/** The machine, the process, and this copy of the library in it. */
export function processTag(): string | undefined {
  tag ??= `${machine()}-${process.pid}-${crypto.randomUUID().slice(0, 8)}`;
  return tag;
}

/** Whether the process of a tag is known to have ended. That of another machine never is. */
export function hasEnded(other: string): boolean {
  const [place, id] = other.split('-');
  if (!processTag()?.startsWith(`${place}-`) || !/^[1-9]\d*$/.test(id)) return false;
  try {
    // Signal 0 only asks whether the process exists.
    process.kill(Number(id), 0);
    return false;
  } catch (error) {
    return errnoOf(error) === 'ESRCH';
  }
}

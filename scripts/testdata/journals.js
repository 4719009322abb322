// Trees with the journals and job records of a release. The crashes are real: a process is killed within its commit.
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { compactDataset, deleteRows, recoverDataset, writeDataset } from 'herringbone';
import { jobs } from './contents.js';

const write = (root, { rows, options }) => writeDataset(root, rows, options);

async function crash(root, moment) {
  await write(root, jobs.load);
  const code = `import { writeDataset } from 'herringbone'; import { jobs } from './scripts/testdata/contents.js';
    await writeDataset(process.argv[1], jobs.upsert.rows, jobs.upsert.options);`;
  const flags = ['--import', './test/support/kill-commit.js', '--input-type=module', '--eval', code, root];
  const env = { KILL_AT: moment, KILL_HOST: 'elsewhere' };
  const { signal } = spawnSync(process.execPath, flags, { env, stdio: 'inherit' });
  if (signal !== 'SIGKILL') throw new Error(`The job on ${root} was not killed ${moment}.`);
}

export async function writeJournals(folder) {
  const [changed, undecided, committed, undone] = ['changed', 'undecided', 'committed', 'undone'].map((name) =>
    join(folder, `${name}-tree`),
  );
  await write(changed, jobs.load);
  await write(changed, jobs.upsert);
  await deleteRows(changed, jobs.delete.filter, jobs.delete.options);
  await compactDataset(changed, { sortBy: 'id' });

  await crash(undecided, 'before outcome');
  await crash(committed, 'after outcome');
  cpSync(undecided, undone, { recursive: true });
  await recoverDataset(undone, { olderThan: 0 });
  const late = join('country=SE', readdirSync(join(undecided, 'country=SE'))[0]);
  cpSync(join(undecided, late), join(undone, late));
}

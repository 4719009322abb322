// The journals and job records that a release left must mean the same to every later version.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { deleteRows, openDataset, recoverDataset, writeDataset } from '../../src/index.ts';
import { duckdb, sqlText } from '../support/duckdb.js';
import { fixturePath } from '../support/fixtures.js';
import { newRoot, rowsIn } from '../support/trees.js';

const versions = readdirSync(fixturePath('')).filter((name) => /^\d+\.\d+\.\d+$/.test(name) && name !== '0.1.0');

describe.each(versions)('what %s left', async (version) => {
  const { jobs } = await import(pathToFileURL(fixturePath(`${version}/contents.js`)));
  const run = (root, { rows, options }) => writeDataset(root, rows, options);
  const rowsByDuckdb = (root) => duckdb(`FROM ${sqlText(join(root, '*/*.parquet'))} ORDER BY id`);
  function copy(name) {
    const root = newRoot();
    cpSync(fixturePath(`${version}/${name}-tree`), root, { recursive: true });
    return root;
  }

  test('jobs that have taken effect are not done again', async () => {
    const root = copy('changed');
    for (const job of [jobs.load, jobs.upsert]) expect(await run(root, job)).toMatchObject({ alreadyDone: true });
    expect(await deleteRows(root, { id: 2n }, jobs.delete.options)).toMatchObject({ alreadyDone: true });
    expect([await rowsIn(root), await rowsByDuckdb(root)]).toEqual([jobs.delete.result, jobs.delete.result]);
  });

  test('a commit without an outcome does not count, and its job can run again', async () => {
    const root = copy('undecided');
    expect(await rowsIn(root)).toEqual(jobs.load.rows);
    expect(await recoverDataset(root, { olderThan: 0 })).toMatchObject({ numFinished: 0, numUndone: 1 });
    expect(await rowsByDuckdb(root)).toEqual(jobs.load.rows);
    expect((await run(root, jobs.upsert)).alreadyDone).toBeFalsy();
    expect(await rowsByDuckdb(root)).toEqual(jobs.upsert.result);
  });

  test('a commit with its outcome counts, and is finished and recorded', async () => {
    const root = copy('committed');
    expect(await rowsIn(root)).toEqual(jobs.upsert.result);
    expect(await recoverDataset(root)).toMatchObject({ numFinished: 1, numUndone: 0 });
    expect(await run(root, jobs.upsert)).toMatchObject({ alreadyDone: true });
    expect(await rowsByDuckdb(root)).toEqual(jobs.upsert.result);
  });

  test('a file of a job that was undone does not count', async () => {
    const root = copy('undone');
    expect(await rowsByDuckdb(root)).toHaveLength(jobs.load.rows.length + 1);
    expect(await rowsIn(root)).toEqual(jobs.load.rows);
  });

  test('a sorted file states its order', async () => {
    const dataset = await openDataset(fixturePath(`${version}/sorted.parquet`));
    expect(dataset.rowGroups[0].sortingColumns).toEqual([{ column: 'salary', descending: true, nullsFirst: false }]);
    await dataset.close();
  });
});

import { getEventListeners } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Writable } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { writeDataset, writeParquet } from '../../src/index.ts';
import { newPath, range, rejectionOf, rowsIn } from '../dataset/single-file.js';
import { sweepAborts, turn } from './leftovers.js';

const ROWS = range(6, (id) => ({ id, key: `k${id >> 1}` }));
const cause = new Error('the fault');

const WRITES = {
  writeParquet: (directory, data, options) =>
    writeParquet(join(directory, 'a.parquet'), data, { rowGroupRows: 2, ...options }),
  writeDataset: (directory, data, options) =>
    writeDataset(directory, data, {
      partitionBy: ['key'],
      rowGroupRows: 1,
      maxOpenFiles: 2,
      ...options,
    }),
};

const newDirectory = () => dirname(newPath());
const contentsOf = (directory) => readdirSync(directory, { recursive: true });

/** Has every open file call back before it writes or syncs. */
async function beforeDisk(callback) {
  const path = newPath();
  writeFileSync(path, '');
  const handle = await open(path);
  const prototype = Object.getPrototypeOf(handle);
  await handle.close();
  for (const name of ['write', 'writev', 'sync', 'datasync']) {
    const real = prototype[name];
    const spy = vi.spyOn(prototype, name).mockImplementation(async function (...given) {
      callback(name === 'writev' ? 'write' : name);
      return real.apply(this, given);
    });
    onTestFinished(() => spy.mockRestore());
  }
}

/** Rows that call back before each, and note whether they were begun and never ended. */
function rowsWith(before) {
  const state = { isOpen: false };
  async function* rows() {
    state.isOpen = true;
    try {
      for (const row of ROWS) {
        before(row);
        yield [row];
      }
    } finally {
      state.isOpen = false;
    }
  }
  return Object.assign(rows(), { state });
}

describe.each(Object.keys(WRITES))('%s', (name) => {
  const write = WRITES[name];

  test('leaves all its rows or nothing, wherever it is aborted', async () => {
    let [directory, data, onDisk] = [];
    await beforeDisk(() => onDisk());
    await sweepAborts(
      (tick, signal) => {
        [directory, data, onDisk] = [newDirectory(), rowsWith(tick), tick];
        tick();
        return write(directory, data, { signal, onProgress: tick });
      },
      async (succeeded, moment) => {
        expect(data.state.isOpen, moment).toBe(false);
        if (succeeded) expect(await rowsIn(directory), moment).toEqual(ROWS);
        expect(
          contentsOf(directory).filter((path) => !succeeded || path.endsWith('.tmp')),
          moment,
        ).toEqual([]);
      },
    );
  });

  test('says that the disk is full, and leaves nothing, whenever that happens', async () => {
    let room;
    await beforeDisk((call) => {
      if (call === 'write' && room-- <= 0) throw Object.assign(new Error('no space left'), { code: 'ENOSPC' });
    });
    for (let writes = 0; ; writes++) {
      room = writes;
      const [directory, data] = [newDirectory(), rowsWith(() => {})];
      const error = await write(directory, data).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (room >= 0) return expect([writes > 1, error]).toEqual([true, undefined]);
      expect(error, `after ${writes} writes`).toMatchObject({
        code: 'IO',
        message: expect.stringContaining('disk is full'),
      });
      expect([contentsOf(directory), data.state.isOpen], `after ${writes} writes`).toEqual([[], false]);
    }
  });

  test.each(['the rows', 'onProgress'])('passes on what %s throw at any point, and leaves nothing', async (thrower) => {
    for (let moment = 0; ; moment++) {
      let calls = 0;
      const fail = () => {
        if (calls++ === moment) throw cause;
      };
      const [directory, data] = [newDirectory(), rowsWith(thrower === 'the rows' ? fail : () => {})];
      const { signal } = new AbortController();
      const onProgress = thrower === 'onProgress' ? fail : undefined;
      const error = await write(directory, data, { signal, onProgress }).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (calls <= moment) return expect(moment).toBeGreaterThan(0);
      expect(error, `at call ${moment}`).toBe(cause);
      await turn();
      expect(
        [contentsOf(directory), data.state.isOpen, getEventListeners(signal, 'abort')],
        `at call ${moment}`,
      ).toEqual([[], false, []]);
    }
  });
});

test('a disk that fills up at the summary leaves the data, and says so', async () => {
  const directory = newDirectory();
  await beforeDisk((call) => {
    if (call === 'write' && contentsOf(directory).some((path) => path.endsWith('.parquet'))) throw cause;
  });
  const error = await rejectionOf(WRITES.writeDataset(directory, ROWS, { summary: true }));
  expect(error).toMatchObject({ code: 'IO', message: expect.stringContaining('the data is in place') });
  expect([await rowsIn(directory), contentsOf(directory).filter((path) => path.endsWith('.tmp'))]).toEqual([ROWS, []]);
});

test.each(['datasync', 'sync'])('a failed %s fails the write, and leaves nothing', async (failing) => {
  await beforeDisk((call) => {
    if (call === failing) throw Object.assign(new Error('input/output error'), { code: 'EIO' });
  });
  const path = newPath();
  const x = new Float64Array(2 ** 20).map((_, i) => Math.sin(i));
  expect(await rejectionOf(writeParquet(path, { x }))).toMatchObject({ code: 'IO', cause: { code: 'EIO' } });
  expect(contentsOf(dirname(path))).toEqual([]);
});

test.runIf(existsSync('/dev/full'))('a device that is always full gives IO', async () => {
  expect(await rejectionOf(writeParquet('/dev/full', ROWS))).toMatchObject({ code: 'IO', cause: { code: 'ENOSPC' } });
});

test('a sink that fails at any write is destroyed, and the rows are ended', async () => {
  for (let moment = 0; ; moment++) {
    let calls = 0;
    const sink = new Writable({ write: (_chunk, _encoding, done) => done(calls++ === moment ? cause : null) });
    const data = rowsWith(() => {});
    const error = await writeParquet(sink, data, { rowGroupRows: 2 }).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (calls <= moment) return expect(moment).toBeGreaterThan(0);
    expect([error, sink.destroyed, data.state.isOpen]).toMatchObject([{ code: 'IO', cause }, true, false]);
  }
});

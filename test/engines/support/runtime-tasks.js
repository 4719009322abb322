// A script for another runtime: it does the task that its first argument names, and prints the result as JSON.
import { compactDataset, deleteRows, readParquet, writeDataset, writeParquet } from 'herringbone';

const rowsOf = async (...parameters) => (await readParquet(...parameters)).toRows();

/** Counts the results that workers send. A worker that fails leaves its tasks to the main thread, unnoticed. */
function countAnswers() {
  const threads = process.getBuiltinModule('node:worker_threads');
  const { MessageChannel, receiveMessageOnPort } = threads;
  const counter = { count: 0 };
  const note = ([answer] = []) => {
    if (answer?.outcome) counter.count++;
  };
  threads.MessageChannel = class {
    constructor() {
      const { port1, port2 } = new MessageChannel();
      port1.on('message', note);
      Object.assign(this, { port1, port2 });
    }
  };
  threads.receiveMessageOnPort = (port) => {
    const received = receiveMessageOnPort(port);
    note(received?.message);
    return received;
  };
  return counter;
}

const TASKS = {
  read: rowsOf,

  async copy(path, codec, level) {
    await writeParquet(path, await readParquet('sample.parquet'), { codec, compressionLevel: level && Number(level) });
  },

  async threads(path) {
    const answers = countAnswers();
    /** Repeats a call until a worker has had a part in it, since one may be slow to start. */
    const isHelped = async (call) => {
      const before = answers.count;
      for (let i = 0; i < 20 && answers.count === before; i++) await call();
      return answers.count > before;
    };
    const x = Float64Array.from({ length: 4e6 }, (_, row) => row);
    const options = { threads: 2, rowGroupRows: 250_000, codec: 'zstd' };
    let y;
    const wrote = await isHelped(() => writeParquet(path, { x, y: x }, options));
    const read = await isHelped(async () => {
      y = (await readParquet(path, { threads: 2 })).column('y').toTypedArray();
    });
    return { wrote, read, isSame: x.every((value, row) => value === y[row]) };
  },

  async dataset(path) {
    const table = await readParquet('sample.parquet');
    const options = { partitionBy: ['city'], codec: 'zstd' };
    await writeDataset(path, table.slice(0, 1000), options);
    await writeDataset(path, table.slice(1000), { ...options, mode: 'append' });
    await writeDataset(path, [{ ...table.toRows()[500], score: -1 }], { ...options, mode: 'upsert', key: ['id'] });
    await deleteRows(path, { id: { $lt: 100 } });
    await compactDataset(path);
    return (await rowsOf(path)).sort((a, b) => a.id - b.id);
  },

  async sort(path) {
    const x = Int32Array.from({ length: 1e6 }, (_, row) => (row * 7919) % 1e6);
    await writeParquet(path, { x }, { sortBy: 'x', maxBufferedBytes: 1 << 20 });
  },

  async formats(name) {
    const { scanCsv, scanJson, writeCsv, writeJson } = await import('herringbone/text');
    const table = await readParquet('sample.parquet');
    const footerKey = new Uint8Array(16).fill(7);
    await writeParquet(`${name}-secret.parquet`, table, { encryption: { footerKey } });
    const results = [await rowsOf(`${name}-secret.parquet`, { decryption: { footerKey } })];
    for (const [path, write, scan] of [
      [`${name}.csv`, writeCsv, scanCsv],
      [`${name}.jsonl`, writeJson, scanJson],
    ]) {
      await write(path, table);
      const rows = [];
      for await (const part of scan(path, { schema: table.schema })) rows.push(...part.toRows());
      results.push(rows);
    }
    return results;
  },
};

const [name, ...parameters] = process.argv.slice(2);
console.log(JSON.stringify((await TASKS[name](...parameters)) ?? null));

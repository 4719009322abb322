// What the scripts of threads.test.js share: large data, and a view of the workers.
import { createHash } from 'node:crypto';
import threads from 'node:worker_threads';
import * as herringbone from '../../dist/node/index.js';

export { toArrow } from '../../dist/node/arrow.js';
export { herringbone };

export const workers = [];
process.on('worker', (worker) => workers.push(worker));

/** The tasks that workers were given, and those that they answered with a result. */
export const answers = { given: 0, count: 0 };
const { MessageChannel, receiveMessageOnPort } = threads;
threads.MessageChannel = function watched() {
  const channel = new MessageChannel();
  const { postMessage } = channel.port1;
  channel.port1.postMessage = (message) => {
    answers.given++;
    postMessage.call(channel.port1, message);
  };
  channel.port1.on('message', ([{ outcome }]) => {
    if (outcome) answers.count++;
  });
  return channel;
};
threads.receiveMessageOnPort = (port) => {
  const received = receiveMessageOnPort(port);
  const [answer] = received?.message ?? [];
  if (answer?.outcome) answers.count++;
  return received;
};

/** Reads until every worker is up and one has helped. */
export async function warmUp(count) {
  while (answers.count < 10 * count) await herringbone.readParquet('large.parquet', { threads: count });
}

export const rejection = (promise) =>
  promise.then(
    () => 'no failure',
    (error) => error,
  );

export function makeTable() {
  const column = (valueAt) => Array.from({ length: 600_000 }, (_, i) => valueAt(i));
  return herringbone.Table.fromColumns({
    id: column((i) => BigInt(i) * 7919n),
    level: column((i) => (i % 7 === 0 ? null : i % 300)),
    kind: column((i) => (i % 11 === 0 ? null : `kind ${i % 50}`)),
    text: column((i) => `é${i * 31}`),
    flag: column((i) => i % 3 === 0),
    tags: column((i) => (i % 5 === 0 ? null : [{ n: i % 9 }, null].slice(0, i % 3))),
  });
}

/** A hash of some bytes, or of every 97th row of an Arrow table and its null counts. */
export function digest(value) {
  const hash = createHash('sha256');
  if (ArrayBuffer.isView(value)) return hash.update(value).digest('hex');
  for (let i = 0; i < value.numRows; i += 97) {
    hash.update(JSON.stringify(value.get(i), (_, item) => (typeof item === 'bigint' ? `${item}n` : item)));
  }
  for (let i = 0; i < value.numCols; i++) hash.update(` ${value.getChildAt(i).nullCount}`);
  return hash.digest('hex');
}

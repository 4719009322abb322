import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

/** Serves a file on loopback with ranges, each answer late by `latencyMs`, and gives its URL. It ends with the process. */
export async function serveSlowly(path, latencyMs) {
  const bytes = readFileSync(path);
  const server = createServer(async (request, response) => {
    await sleep(latencyMs);
    const [range, from, to] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
    const start = !range ? 0 : from === '' ? Math.max(0, bytes.length - Number(to)) : Number(from);
    const end = from && to ? Math.min(Number(to) + 1, bytes.length) : bytes.length;
    const headers = { 'accept-ranges': 'bytes', 'content-length': end - start, etag: '"1"' };
    if (range) headers['content-range'] = `bytes ${start}-${end - 1}/${bytes.length}`;
    response.writeHead(range ? 206 : 200, headers).end(bytes.subarray(start, end));
  });
  // A contender that computes for over five seconds would otherwise reuse a connection that has been closed.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}/file.parquet`;
}

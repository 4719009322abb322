// A Cloudflare Worker that does the library's main job. The path of a request names the task.
import { encodeParquet, openDataset, readParquet, t, writeDataset, writeParquet } from 'herringbone';

/** The files of a dataset in an R2 bucket. */
const storeOf = (bucket) => ({
  async open(path) {
    const head = await bucket.head(path);
    const read = async (offset, length) => (await bucket.get(path, { range: { offset, length } })).arrayBuffer();
    return head ? { size: head.size, read } : undefined;
  },
  async *list(directory) {
    const prefix = `${directory}/`;
    for (const { key, size } of (await bucket.list({ prefix })).objects) yield { path: key.slice(prefix.length), size };
  },
  async create(path) {
    const parts = [];
    return {
      write: async (bytes) => void parts.push(bytes),
      finish: async () => {},
      commit: async () => void (await bucket.put(path, await new Blob(parts).arrayBuffer())),
      abort: async () => {},
    };
  },
  delete: (directory, paths) => bucket.delete(paths.map((path) => `${directory}/${path}`)),
});

const types = { id: t.int32() };

const TASKS = {
  encode: async (request, options) => new Response(await encodeParquet(await request.json(), { types, ...options })),

  async stream(request, options) {
    const { readable, writable } = new TransformStream();
    const writing = writeParquet(writable, await request.json(), { types, ...options });
    return new Response((await Promise.all([new Response(readable).arrayBuffer(), writing]))[0]);
  },

  read: async (request) => Response.json((await readParquet(await request.arrayBuffer())).toRows()),

  async bson(request) {
    const bytes = await encodeParquet(await request.json(), { bson: { note: true } });
    return Response.json((await readParquet(bytes)).toRows());
  },

  fetch: async (_, { url, filter }) => Response.json((await readParquet(url, { filter })).toRows()),

  async dataset(request, { filter }, { BUCKET }) {
    const store = storeOf(BUCKET);
    await writeDataset('lake', await request.json(), { store, types, partitionBy: ['city'], codec: 'zstd' });
    return Response.json((await (await openDataset('lake', { store })).read({ filter })).toRows());
  },
};

export default {
  async fetch(request, env) {
    const { pathname, searchParams } = new URL(request.url);
    try {
      return await TASKS[pathname.slice(1)](request, JSON.parse(searchParams.get('options')), env);
    } catch ({ code, stack }) {
      return Response.json({ code, stack }, { status: 500 });
    }
  },
};

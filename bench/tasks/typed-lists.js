import { expectedRead } from '../harness/reference.js';
import { selectFile } from '../harness/sql.js';
import { parquetFile } from '../workloads/files.js';

export const typedLists = {
  name: 'typed-lists',
  description: "embeddings read to a table, and on to rows with lists: 'typed'",
  workloads: ['to-table', 'to-rows'],
  ours: ['herringbone'],
  peers: [],
  async plan(workload) {
    const path = await parquetFile('embeddings');
    return {
      job: { operation: 'typedLists', path, toRows: workload === 'to-rows' },
      expected: await expectedRead(selectFile(path)),
    };
  },
};

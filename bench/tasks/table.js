import { expectedRead } from '../harness/reference.js';
import { literal } from '../harness/sql.js';
import { parquetFile } from '../workloads/files.js';

// A condition is a column, '>' or '=', and a value. A filter keeps the rows that meet all of its conditions.
const JOBS = {
  'filter-number': { operation: 'filterTable', conditions: [['delay', '>', 15]] },
  'filter-text': { operation: 'filterTable', conditions: [['origin', '=', 'ATL']] },
  'filter-both': {
    operation: 'filterTable',
    conditions: [
      ['delay', '>', 0],
      ['origin', '=', 'SFO'],
    ],
  },
  'sort-number': { operation: 'sortTable', keys: ['delay'] },
  'sort-text-number': { operation: 'sortTable', keys: ['origin', 'delay'] },
};

const toSql = ([column, operator, value]) =>
  `${column} ${operator} ${typeof value === 'string' ? literal(value) : value}`;

export const table = {
  name: 'table',
  description: 'a filter or a stable sort of flights, on a table in memory',
  workloads: Object.keys(JOBS),
  ours: ['herringbone'],
  peers: ['polars'],
  async plan(workload) {
    const path = await parquetFile('flights');
    const { conditions = [], keys = [] } = JOBS[workload];
    const select = `SELECT * EXCLUDE (file_row_number) FROM read_parquet(${literal(path)}, file_row_number = true)
      WHERE ${conditions.map(toSql).join(' AND ') || true} ORDER BY ${[...keys, 'file_row_number']}`;
    return { job: { ...JOBS[workload], path }, expected: await expectedRead(select) };
  },
};

import { statSync } from 'node:fs';
import { arrowFile, duckdbFile, MAIN_WORKLOADS } from '../workloads/files.js';
import { events } from '../workloads/queries.js';
import { columns } from './columns.js';

// Both are large enough to start workers, each of which takes a fixed amount of memory.
const SCAN_ROWS = { 'scan-1x': 10_000_000, 'scan-10x': 100_000_000 };

async function planFullRead(workload) {
  const { job, expected } = await columns.plan(workload);
  const decodedBytes = statSync(await arrowFile(workload)).size;
  return { job: { ...job, runs: 0, defaultHeap: true }, expected, facts: { decodedBytes } };
}

async function planScan(workload) {
  const rows = SCAN_ROWS[workload];
  const path = await duckdbFile(workload, events(rows));
  return { job: { operation: 'scan', path, defaultHeap: true }, expected: { rows, lastId: rows - 1 } };
}

export const memory = {
  name: 'memory',
  description: 'the peak of a full read, and of a scan of 10M and 100M rows',
  workloads: [...MAIN_WORKLOADS, ...Object.keys(SCAN_ROWS)],
  peers: ['duckdb'],
  plan: (workload) => (workload in SCAN_ROWS ? planScan(workload) : planFullRead(workload)),
};

import { change } from './change.js';
import { columns } from './columns.js';
import { copy } from './copy.js';
import { filter } from './filter.js';
import { footer } from './footer.js';
import { head } from './head.js';
import { largeValues } from './large-values.js';
import { memory } from './memory.js';
import { openMany } from './open-many.js';
import { partitioned } from './partitioned.js';
import { read } from './read.js';
import { remote } from './remote.js';
import { rows } from './rows.js';
import { selective } from './selective.js';
import { shapes } from './shapes.js';
import { sort } from './sort.js';
import { startup } from './startup.js';
import { stream } from './stream.js';
import { table } from './table.js';
import { fromText, toText } from './text.js';
import { typedLists } from './typed-lists.js';
import { write } from './write.js';
import { writeRows } from './write-rows.js';

/** Sets of tasks that `--task` takes by name. The headline runs by default. */
export const GROUPS = {
  headline: [read, copy, filter],
  warm: [columns, rows, write, writeRows, footer],
  text: [fromText, toText],
};

const OTHER_TASKS = [
  stream,
  selective,
  remote,
  partitioned,
  openMany,
  startup,
  head,
  memory,
  largeValues,
  shapes,
  typedLists,
  table,
  sort,
  change,
];

/**
 * Every task: `{ name, description, workloads, ours?, peers, plan(workload), measure? }`. A plan holds the `job` that a
 * contender gets, the `expected` summary, the name of the output if it `writes`, and `facts` to report beside the
 * measurements. A task with a `measure` of its own makes the plans which that function takes.
 */
export const TASKS = [...GROUPS.headline, ...GROUPS.warm, ...GROUPS.text, ...OTHER_TASKS];

// npm run testdata: writes testdata/VERSION with the built package, once for each release.
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Table, t, writeDataset, writeParquet } from 'herringbone';
import { files, tree } from './contents.js';
import { writeJournals } from './journals.js';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
const folder = `testdata/${JSON.parse(readFileSync('package.json', 'utf8')).version}`;
if (existsSync(folder)) {
  console.error(`${folder} exists, and a release's files never change. Raise the version in package.json first.`);
  process.exit(1);
}

mkdirSync(folder, { recursive: true });
copyFileSync('scripts/testdata/contents.js', `${folder}/contents.js`);
for (const { name, rows, types, options } of files)
  await writeParquet(`${folder}/${name}.parquet`, rows, { ...options, types: types?.(t) });
await writeDataset(`${folder}/tree`, tree.rows, { ...tree.options, types: tree.types(t) });
const noRows = Table.fromRows(tree.rows, { types: tree.types(t) }).slice(0, 0);
await writeDataset(`${folder}/emptied-tree`, noRows, { partitionBy: tree.options.partitionBy, mode: 'overwrite' });
await writeJournals(folder);

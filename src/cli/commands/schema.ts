import { escapeControls } from '../../base/errors.js';
import { counted } from '../../base/wording.js';
import { Catalog } from '../../catalog/catalog.js';
import { paint } from '../../display/style.js';
import { drawBranches, fieldBranch } from '../../display/trees.js';
import type { Schema } from '../../schema/schema.js';
import { childrenOf, type Field, formatType } from '../../schema/types.js';
import type { Table } from '../../table/table.js';
import { refuseFlags } from '../arguments.js';
import type { Call } from '../call.js';
import { CSV_FLAGS } from '../command-list.js';
import { openRows } from '../input/rows.js';
import { printModule } from '../output/typescript.js';

function describe({ name, type, nullable, fieldId }: Field): object {
  const children = childrenOf(type).map(describe);
  const details = children.length > 0 ? { kind: type.kind, children } : type;
  return { name, type: formatType(type), nullable, fieldId, ...details };
}

async function schemaOf(call: Call): Promise<Schema> {
  const source = await openRows({ ...call, flags: { ...call.flags, limit: 0 } });
  if (source instanceof Catalog || !source.format.endsWith('sv')) refuseFlags(call.flags, CSV_FLAGS, 'CSV input');
  if (source instanceof Catalog) return source.selection.schema;
  call.defer(() => source.tables.return(undefined));
  return source.schema ?? ((await source.tables.next()).value as Table).schema;
}

export async function run(call: Call): Promise<void> {
  const { flags, terminal } = call;
  if (flags.typescript) refuseFlags(flags, ['json', 'message'], 'another form of output than --typescript');
  const schema = await schemaOf(call);
  if (flags.typescript) return terminal.print(printModule(schema, terminal.note));
  const { columns } = schema;
  if (flags.json) return terminal.printJson({ columns: columns.map(describe), message: String(schema) });
  if (flags.message) return terminal.print(String(schema).trimEnd().split('\n').map(escapeControls));
  const title = paint(terminal.style, `Schema: ${counted(columns.length, 'column')}`, 'name');
  return terminal.print([title, ...drawBranches(columns.map(fieldBranch), terminal.style)]);
}

import { corrupt, type ErrorPlace, fromRow, locate, ParquetError } from '../../base/errors.js';
import { type Warn, warnerFor } from '../../base/warnings.js';
import { counted } from '../../base/wording.js';
import { Catalog } from '../../catalog/catalog.js';
import { discover } from '../../catalog/discover.js';
import type { FoundFile } from '../../catalog/found-file.js';
import type { OpenOptions } from '../../catalog/options.js';
import { countSelectedRows, type GroupPlace, type Selection } from '../../catalog/selection.js';
import { MAGIC_BYTES } from '../../decode/footer.js';
import { paint } from '../../display/style.js';
import { wrap } from '../../display/text.js';
import { Query } from '../../scan/query.js';
import { scanTables } from '../../scan/results.js';
import { StoredChunk } from '../../scan/stored-chunk.js';
import { type Binding, leavesOf } from '../../schema/binding.js';
import { contains } from '../../schema/types.js';
import { represented } from '../../table/vector.js';
import { leafData } from '../../vector/leaf-data.js';
import { enginesIn } from '../arguments.js';
import type { Call } from '../call.js';
import { ChunkAudit } from '../chunk-audit.js';
import { EngineAudit } from '../engine-audit.js';
import { explain } from '../failure.js';
import { openOptionsFor, sourceOf } from '../sources.js';

/** The types whose bytes may decode and yet be no value. */
const PARSED = ['string', 'enum', 'json', 'bson', 'variant'] as const;

async function verifyColumn(
  selection: Selection,
  group: GroupPlace,
  binding: Binding,
  chunks: readonly StoredChunk[],
  engines: EngineAudit | undefined,
): Promise<void> {
  for (const chunk of chunks) engines?.addChunk(chunk);
  const audits: ChunkAudit[] = [];
  for (const chunk of chunks) audits.push(await chunk.located(() => ChunkAudit.of(chunk)));
  const own = { ...selection, schema: group.file.footer.schema, groups: [group] };
  const isParsed = PARSED.some((kind) => contains(binding.field.type, kind));
  let rows = 0;
  for await (const table of scanTables(new Query(own, { prune: false, onWarning: () => {} }, [binding.field]))) {
    const [vector] = table.vectors;
    if (isParsed) {
      fromRow(rows, () => {
        for (const _ of represented(vector));
      });
    }
    rows += table.numRows;
    for (const part of vector.chunks) {
      for (const [i, [, data]] of leafData(binding, part).entries()) {
        engines?.addValues(chunks[i], data);
        await chunks[i].located(() => audits[i].add(data));
      }
    }
  }
  for (const [i, audit] of audits.entries()) await chunks[i].located(() => audit.finish());
}

async function verifyEnds({ files }: Selection): Promise<void> {
  for (const file of files) {
    const magic = await (await file.source(undefined)).read(0, MAGIC_BYTES);
    if (!/^PAR[1E]$/.test(String.fromCharCode(...magic))) throw corrupt('it does not start with PAR1');
    const { numRows, stored } = file.footer;
    if (stored.numRows !== 0 && stored.numRows !== numRows) {
      throw corrupt(`the footer claims ${stored.numRows} rows, but the row groups have ${numRows}`);
    }
  }
}

/** Checks files one after another, and goes on after a problem. */
class Verifier {
  readonly problems: ParquetError[] = [];
  readonly totals = { numFiles: 0, numRowGroups: 0, numRows: 0 };
  /** With --for, that of the current source. */
  engines: EngineAudit | undefined;

  constructor(
    private readonly call: Call,
    private readonly options: OpenOptions,
  ) {}

  async attempt<Result>(place: ErrorPlace, check: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await check();
    } catch (error) {
      if (!(error instanceof ParquetError) || error.code === 'ARGUMENT') throw error;
      this.problems.push(locate(error, place) as ParquetError);
      return undefined;
    }
  }

  /** What a read would pass over with a warning is a problem here. */
  readonly #report: Warn = (_, reason, place) => {
    const problem = new ParquetError('CORRUPT', reason, place);
    if (problem.message !== this.problems.at(-1)?.message) this.problems.push(problem);
  };

  #verifyColumn(selection: Selection, group: GroupPlace, binding: Binding): Promise<void> {
    const chunks = leavesOf(binding).map((leaf) => new StoredChunk(selection.context, group, leaf, undefined));
    const { label } = group.file.footer.writer;
    for (const part of chunks.flatMap(({ faults }) => faults)) {
      const note = `${label} is known to get the ${part} of some column chunks wrong, so reads do not rely on that.`;
      if (!this.call.terminal.notes.includes(note)) this.call.terminal.note(note);
    }
    return verifyColumn(selection, group, binding, chunks, this.engines);
  }

  async verify(found: FoundFile, isAlone: boolean): Promise<void> {
    const { totals } = this;
    const catalog = await this.attempt({ file: found.name }, () => Catalog.of([{ ...found, pairs: [] }], this.options));
    totals.numFiles += catalog?.files.length ?? 1;
    if (!catalog) return;
    for (const file of catalog.files) this.engines?.addFile(file);
    // Statistics are those of the stored values.
    const context = { ...catalog.selection.context, keepsCalendar: true, warn: this.#report };
    const selection = { ...catalog.selection, context };
    const totalRows = isAlone ? countSelectedRows(selection) : undefined;
    await this.attempt({ file: found.name }, () => verifyEnds(selection));
    for (const group of selection.groups) {
      for (const binding of group.file.footer.schema.bindings) {
        const place = { file: group.file.name, rowGroup: group.index, column: binding.field.name };
        if (group.numRows > 0) await this.attempt(place, () => this.#verifyColumn(selection, group, binding));
        this.call.terminal.progress('Verifying', { rows: totals.numRows, totalRows, bytes: 0 });
      }
      totals.numRowGroups++;
      totals.numRows += group.numRows;
    }
    await catalog.close();
  }
}

export async function run(call: Call): Promise<boolean> {
  const { flags, terminal, operands } = call;
  const engines = enginesIn(flags, 'for');
  const options = await openOptionsFor(call, operands);
  const verifier = new Verifier(call, options);
  for (const operand of operands) {
    const files = await discover(sourceOf([operand]), { ...options, warn: warnerFor(options) }, () => {});
    const audit = engines.length > 0 ? new EngineAudit(engines) : undefined;
    verifier.engines = audit;
    // A source that is a file has been opened in finding it.
    const isTree = files.length > 1 || (audit !== undefined && files.some(({ opened }) => !opened));
    const before = verifier.problems.length;
    for (const file of files) await verifier.verify(file, files.length === 1 && operands.length === 1);
    // Files that are each sound may still disagree on their schemas or partition keys.
    if (isTree && verifier.problems.length === before) {
      await verifier.attempt({}, async () => {
        const catalog = await Catalog.open(operand, options);
        try {
          await audit?.addTree(operand, catalog, options);
        } finally {
          await catalog.close();
        }
      });
    }
    verifier.problems.push(...(audit?.finish(operand) ?? []));
  }
  const { totals } = verifier;
  const problems = verifier.problems.map((error) => {
    const { code, file, rowGroup, column } = error;
    return { code, message: explain(error), file, rowGroup, column };
  });
  const ok = problems.length === 0;
  const { style } = terminal;
  const scope = `${counted(totals.numFiles, 'file')}, ${counted(totals.numRowGroups, 'row group')}, ${counted(totals.numRows, 'row')}`;
  const lines = problems.map(({ code, message }) =>
    wrap(`${code} ${message}`, style.width - 2)
      .join('\n  ')
      .replace(code, paint(style, code, 'bad')),
  );
  const verdict = ok ? paint(style, 'OK', 'good') : paint(style, counted(problems.length, 'problem'), 'bad');
  await (flags.json
    ? terminal.printJson({ ok, ...totals, problems, ...(terminal.notes.length > 0 && { notes: terminal.notes }) })
    : terminal.print([...lines, `${verdict}: ${scope}`]));
  return ok;
}

import { concatBytes } from '../base/bytes.js';
import { ParquetError } from '../base/errors.js';
import { badOption, checkOptions } from '../base/options.js';
import { isPath } from '../storage/locate.js';
import { memorySink, streamSink, type WriteTarget } from '../storage/targets.js';
import type { InputRow } from '../table/table.js';
import { fileDestination } from '../tree/single-file.js';
import { type DatasetWriteResult, writeTree } from '../tree/write.js';
import { Destination } from '../writer/destination.js';
import { FileJob, type WriteResult } from '../writer/file-job.js';
import { FileWriter } from '../writer/file-writer.js';
import type { WriteData } from '../writer/input.js';
import {
  DATASET_WRITE_CHECKS,
  type DatasetWriteOptions,
  ownOptions,
  WRITE_CHECKS,
  type WriteOptions,
} from '../writer/write-options.js';
import type { NamedWrite } from './named-options.js';

type NoOptions = Record<never, never>;

export function destinationOf(
  target: unknown,
  options: Pick<WriteOptions, 'store' | 'signal' | 'onWarning'>,
  mediaType?: string,
): Destination {
  if (isPath(target)) return fileDestination(target, options, mediaType);
  if (options.store) throw new ParquetError('ARGUMENT', '`store` is for a target that is a path. Leave it out.');
  return new Destination(undefined, streamSink(target));
}

/**
 * Makes a writer of one file, which shows at its path only when `close` succeeds.
 *
 * @example
 * const writer = createWriter('events.parquet', { schema: Event });
 * for await (const event of events) await writer.writeRow(event);
 * await writer.close();
 */
export function createWriter<const Options extends WriteOptions = NoOptions>(
  target: WriteTarget,
  options: NamedWrite<Options> = {} as never,
): FileWriter<InputRow<Options>> {
  checkOptions(options, WRITE_CHECKS);
  return new FileWriter(new FileJob(destinationOf(target, options), ownOptions(options as WriteOptions)));
}

/**
 * Writes one file. It shows at its path only when it is complete, and a failure leaves an earlier file as it was.
 *
 * @example
 * await writeParquet('people.parquet', [{ id: 1n, name: 'Ada' }], { codec: 'zstd' });
 */
export async function writeParquet<const Options extends WriteOptions = NoOptions>(
  target: WriteTarget,
  data: WriteData<InputRow<NoInfer<Options>>>,
  options: NamedWrite<Options> = {} as never,
): Promise<WriteResult> {
  return createWriter<Options>(target, options).writeAll(data);
}

/**
 * Makes the bytes of one file.
 *
 * @example
 * const bytes = await encodeParquet({ x: Float64Array.of(1, 2, 3) });
 */
export async function encodeParquet<const Options extends Omit<WriteOptions, 'store'> = NoOptions>(
  data: WriteData<InputRow<NoInfer<Options>>>,
  options: NamedWrite<Options, Omit<WriteOptions, 'store'>> = {} as never,
): Promise<Uint8Array<ArrayBuffer>> {
  const { store: _, ...checks } = WRITE_CHECKS;
  checkOptions(options, checks);
  const parts: Uint8Array[] = [];
  await new FileWriter(
    new FileJob(new Destination(undefined, memorySink(parts)), ownOptions(options as WriteOptions)),
  ).writeAll(data);
  return concatBytes(parts) as Uint8Array<ArrayBuffer>;
}

/**
 * Writes a hive tree. The new files show only when all are complete, and any that they replace are deleted after that.
 *
 * @example
 * await writeDataset('lake/events', events, { partitionBy: ['day'], mode: 'append' });
 */
export async function writeDataset<const Options extends DatasetWriteOptions = NoOptions>(
  directory: string | URL,
  data: WriteData<InputRow<NoInfer<Options>>>,
  options: NamedWrite<Options, DatasetWriteOptions> = {} as never,
): Promise<DatasetWriteResult> {
  if (!isPath(directory)) throw badOption('The directory', 'a path or a URL', directory);
  checkOptions(options, DATASET_WRITE_CHECKS);
  return writeTree(directory, data, ownOptions(options as DatasetWriteOptions));
}

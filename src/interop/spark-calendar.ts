// Spark 2, and later versions in their LEGACY mode, count the days before 15 October 1582 in the Julian calendar. Keys
// in the footer say so, and Spark gives such a value the same year, month and day in the Gregorian calendar.
import { dataViewOf } from '../base/bytes.js';
import type { DataType } from '../schema/types.js';
import { DAY_MILLISECONDS, NANOSECONDS_PER } from '../values/time.js';
import { type Data, isValid, makeData } from '../vector/data.js';
import { compareKeys, keysOf } from '../vector/keys.js';
import { DAY_NANOSECONDS, floorDivide, readInt96, writeInt96 } from '../vector/stored-numbers.js';
import type { Summary } from '../vector/summary.js';
import { flatten } from '../vector/take.js';
import { zoneOf } from './time-zone.js';

type Pairs = Readonly<Record<string, string>>;

const VERSION_KEY = 'org.apache.spark.version';
const DATES_KEY = 'org.apache.spark.legacyDateTime';
const INT96_KEY = 'org.apache.spark.legacyINT96';
const ZONE_KEY = 'org.apache.spark.timeZone';
/** The keys by which Spark chooses a file's calendar. */
export const CALENDAR_KEYS: readonly string[] = [VERSION_KEY, DATES_KEY, INT96_KEY, ZONE_KEY];
/** The first version of Spark that writes every type in the Gregorian calendar. Spark compares versions as text. */
const GREGORIAN_VERSION = '3.1.0';

const FIRST_GREGORIAN_DAY = -141_427;
/** The start of 1900, before which Java's old and new classes disagree on the offsets of time zones. */
const FIRST_AGREED_DAY = -25_567;

/** Which of a file's types are in the legacy calendar. */
export interface LegacyCalendar {
  /** Dates, and timestamps in 64 bits. */
  readonly dates: boolean;
  readonly int96: boolean;
  /** The writer's time zone, where the file states it. */
  readonly zone: string | undefined;
}

/** The legacy calendar that a file's metadata states, if any. */
export function legacyCalendarOf(metadata: Pairs): LegacyCalendar | undefined {
  const version: string | undefined = metadata[VERSION_KEY];
  if (version === undefined) return undefined;
  const dates = version < '3.0.0' || DATES_KEY in metadata;
  const int96 = version < GREGORIAN_VERSION || INT96_KEY in metadata;
  return dates || int96 ? { dates, int96, zone: metadata[ZONE_KEY] } : undefined;
}

/** Metadata for values in the Gregorian calendar, which are all that is written here. */
export function withGregorianKeys(metadata: Pairs): Pairs {
  if (!legacyCalendarOf(metadata)) return metadata;
  const { [DATES_KEY]: _, [INT96_KEY]: __, [ZONE_KEY]: ___, ...others } = metadata;
  // Without a version, Spark 3 refuses old dates.
  return others[VERSION_KEY] < GREGORIAN_VERSION ? { ...others, [VERSION_KEY]: GREGORIAN_VERSION } : others;
}

/** Whether a type is in the legacy calendar. Timestamps without a zone came to Spark later, and never are. */
export function isLegacy(calendar: LegacyCalendar | undefined, type: DataType): calendar is LegacyCalendar {
  if (type.kind === 'int96') return !!calendar?.int96;
  return !!calendar?.dates && (type.kind === 'date' || (type.kind === 'timestamp' && type.utc && type.unit !== 'ns'));
}

/** The days to add to a Julian date, for the Gregorian one that is written the same. */
function shiftOf(day: number): number {
  if (day >= FIRST_GREGORIAN_DAY) return 0;
  // Years are counted from March, so that the leap days in which the calendars differ come last.
  const year = Math.floor((4 * (day + 719_470) + 3) / 1461);
  return 2 - Math.floor(year / 100) + Math.floor(year / 400);
}

const unitOf = (type: DataType): bigint => (type.kind === 'timestamp' ? NANOSECONDS_PER[type.unit] : 1n);

/** The stored value from which on a type's values are the same in both calendars. */
function firstUnchanged(type: DataType): number | bigint {
  return type.kind === 'date' ? FIRST_GREGORIAN_DAY : (BigInt(FIRST_AGREED_DAY) * DAY_NANOSECONDS) / unitOf(type);
}

/** A summary of stored values without the bounds that the change of calendar would move. */
export function withoutLegacyBounds(type: DataType, summary: Summary): Summary {
  // An old timestamp moves by less than a day across the start of 1900.
  const first =
    type.kind === 'date' ? FIRST_GREGORIAN_DAY : BigInt(firstUnchanged(type)) + DAY_NANOSECONDS / unitOf(type);
  const stays = (bound?: Data): boolean => !!bound && compareKeys(keysOf(type, bound)(0), first) >= 0;
  if (stays(summary.min)) return summary;
  return { nullCount: summary.nullCount, ...(stays(summary.max) && { max: summary.max, maxExact: summary.maxExact }) };
}

function hasOldValues(type: DataType, data: Data): boolean {
  if (data.dictionary) return hasOldValues(type, data.dictionary);
  const { values } = data;
  if (type.kind === 'int96') {
    const view = dataViewOf(values);
    const first = FIRST_AGREED_DAY + 2_440_588;
    for (let i = 0; i < data.length; i++) if (view.getInt32(12 * i + 8, true) < first && isValid(data, i)) return true;
    return false;
  }
  const first = firstUnchanged(type);
  for (let i = 0; i < data.length; i++) if (values[i] < first && isValid(data, i)) return true;
  return false;
}

/** A leaf's stored values as Spark reads them. `doubt` is called if a time zone's history comes into it. */
export function toGregorian(type: DataType, stored: Data, calendar: LegacyCalendar, doubt: () => void): Data {
  if (!hasOldValues(type, stored)) return stored;
  const data = flatten(type, stored);
  const values = data.values.slice();
  if (type.kind === 'date') {
    for (let i = 0; i < data.length; i++) (values as Int32Array)[i] += shiftOf(values[i] as number);
    return makeData(data.length, { ...data, values });
  }
  const zone = zoneOf(calendar.zone);
  const [view, unit, first] = [dataViewOf(values), unitOf(type), firstUnchanged(type)];
  for (let i = 0; i < data.length; i++) {
    const value = type.kind === 'int96' ? readInt96(view, 12 * i) : (values[i] as bigint);
    if (value >= first || !isValid(data, i)) continue;
    if (!zone.isFixed) doubt();
    // Java's old classes apply a zone's present standard offset to all times before 1900.
    const clock = Number(floorDivide(value * unit, 1_000_000n)) + zone.standardOffset;
    const shift = shiftOf(Math.floor(clock / DAY_MILLISECONDS)) * DAY_MILLISECONDS;
    const moved = value + (BigInt(shift + zone.standardOffset - zone.offsetAt(clock + shift)) * 1_000_000n) / unit;
    if (type.kind === 'int96') writeInt96(view, 12 * i, moved);
    else (values as BigInt64Array)[i] = moved;
  }
  return makeData(data.length, { ...data, values });
}

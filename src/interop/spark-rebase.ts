// Moves dates and timestamps from Spark's legacy calendar to the Gregorian one.
import { dataViewOf } from '../base/bytes.js';
import type { DataType } from '../schema/types.js';
import { DAY_MILLISECONDS } from '../values/time.js';
import { type Data, isValid, makeData } from '../vector/data.js';
import { floorDivide, readInt96, writeInt96 } from '../vector/stored-numbers.js';
import { flatten } from '../vector/take.js';
import {
  FIRST_AGREED_DAY,
  FIRST_GREGORIAN_DAY,
  firstUnchanged,
  type LegacyCalendar,
  unitOf,
} from './spark-calendar.js';
import { zoneOf } from './time-zone.js';

/** The days to add to a Julian date, for the Gregorian one that is written the same. */
function shiftOf(day: number): number {
  if (day >= FIRST_GREGORIAN_DAY) return 0;
  // Years are counted from March, so that the leap days in which the calendars differ come last.
  const year = Math.floor((4 * (day + 719_470) + 3) / 1461);
  return 2 - Math.floor(year / 100) + Math.floor(year / 400);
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

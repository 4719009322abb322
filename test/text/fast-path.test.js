import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { schema, t } from '../../src/index.ts';
import { draws } from '../support/seeded.js';
import { CAREFUL, inBlocksOf, outcomeOf } from '../support/text.js';
import { csv, json } from './arbitrary.js';

const RUNS = Number(process.env.TEXT_RUNS ?? 400);
const blockBytes = fc.oneof(fc.integer({ min: 8, max: 300 }), fc.integer({ min: 300, max: 20_000 }));
const storedType = fc.constantFrom(
  undefined,
  undefined,
  undefined,
  t.int8(),
  t.uint16(),
  t.int32(),
  t.float64(),
  t.string(),
);

describe.each([
  ['csv', csv],
  ['json', json],
])('%s in blocks of any size', (format, arbitrary) => {
  test('leaves out the bad rows that the careful code does', { timeout: RUNS * 200 }, async () => {
    const property = fc.asyncProperty(arbitrary, blockBytes, async ([text, options], bytes) => {
      const outcomeIn = async (blocking) => {
        const bad = [];
        const outcome = await outcomeOf(
          format,
          text,
          { ...options, onBadRow: ({ file }, row) => bad.push([file, row]) },
          blocking,
        );
        return outcome.error ?? [outcome, bad];
      };
      expect(await outcomeIn(inBlocksOf(bytes))).toEqual(await outcomeIn(CAREFUL));
    });
    await fc.assert(property, { seed: 17, numRuns: draws(RUNS / 2), endOnFailure: true, unbiased: true });
  });

  test('gives the values, warnings and errors of the careful code', { timeout: RUNS * 200 }, async () => {
    let tables = 0;
    const property = fc.asyncProperty(arbitrary, blockBytes, storedType, async ([text, options], bytes, type) => {
      const target = type && { stored: schema({ c0: type }).columns };
      const expected = await outcomeOf(format, text, options, CAREFUL, target);
      expect(await outcomeOf(format, text, options, inBlocksOf(bytes), target)).toEqual(expected);
      if (expected.columns) tables++;
    });
    await fc.assert(property, { seed: 16, numRuns: RUNS, endOnFailure: true, unbiased: true });
    expect(tables).toBeGreaterThan(RUNS / 3);
  });
});

describe('a column of numbers and words', () => {
  // Text that outweighs the rest by 100 cells, at any point, ends the look at a column.
  test.each([
    ['words first', (i) => i < 150],
    ['words last', (i) => i >= 850],
    ['a run of words that just fails to outweigh', (i) => i >= 50 && i < 200],
    ['a run of words that just does', (i) => i >= 50 && i < 201],
    ['every other a word', (i) => i % 2 === 0],
  ])('has one outcome with %s', async (_, isWord) => {
    const text = `k,v\n${Array.from({ length: 1000 }, (_, i) => `x,${isWord(i) ? 'true' : i % 7}\n`).join('')}`.replace(
      'x,true',
      'x,1',
    );
    const expected = await outcomeOf('csv', text, {}, CAREFUL);
    for (const bytes of [64, 500, 2000, 1 << 20])
      expect(await outcomeOf('csv', text, {}, inBlocksOf(bytes))).toEqual(expected);
  });
});

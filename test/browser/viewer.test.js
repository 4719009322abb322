import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { duckdbFile, sampleQuery } from '../storage/files.js';
import { createApplication } from '../support/application.js';
import { CHROMIUM, launch, openPage, startSite } from './chromium.js';

const example = (name) => readFileSync(new URL(`../../examples/viewer/${name}`, import.meta.url));

describe.skipIf(!CHROMIUM)('the viewer page', () => {
  let browser;
  let site;

  beforeAll(async () => {
    const application = createApplication();
    const options = { format: 'esm', splitting: true, entryNames: 'bundle/viewer', chunkNames: 'bundle/[hash]' };
    const { files } = await application.bundle(example('viewer.js'), options).finally(application.remove);
    for (const name of ['index.html', 'viewer.css']) files.set(name, example(name));
    [browser, site] = await Promise.all([launch(), startSite(files)]);
  });
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  async function drop(name, bytes, screen) {
    const page = await openPage(browser, `${site.url}/index.html`);
    if (screen) await page.setViewportSize(screen);
    const dataTransfer = await page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([bytes], name));
        return transfer;
      },
      [name, new Uint8Array(bytes)],
    );
    await page.dispatchEvent('#drop', 'drop', { dataTransfer });
    await page.locator('#rows thead, #status.failed').waitFor();
    return page;
  }

  const cells = (page, table) =>
    page
      .locator(`${table} tr`)
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

  test('shows the schema, row groups and first rows of a dropped file', async () => {
    const { bytes, rows } = await duckdbFile(sampleQuery(3000), 'COMPRESSION zstd, ROW_GROUP_SIZE 2048');
    const page = await drop('sample.parquet', bytes);
    expect(await page.textContent('#schema')).toContain('optional double score');
    const groups = (await cells(page, '#groups')).slice(1);
    expect(groups).toEqual([
      ['0', '2,048', expect.stringMatching(/^[\d,]+$/), 'zstd'],
      ['1', '952', expect.stringMatching(/^[\d,]+$/), 'zstd'],
    ]);
    const expected = rows.slice(0, 50).map((row) => Object.values(row).map(String));
    expect(await cells(page, '#rows')).toEqual([Object.keys(rows[0]), ...expected]);
  });

  /** How many of some elements can be seen at their top left and bottom left corners, without scrolling. */
  const countInSight = (page, selector) =>
    page.locator(selector).evaluateAll(
      (elements) =>
        elements.filter((element) => {
          const { left, top, bottom } = element.getBoundingClientRect();
          return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(left + 2, y)));
        }).length,
    );

  test.each([
    { width: 1366, height: 650, rows: 15 },
    { width: 375, height: 560, rows: 4 },
    { width: 740, height: 340, rows: 5 },
  ])('shows rows on a first screen of $width by $height, with the rest at hand', async ({ rows, ...screen }) => {
    const columns = Array.from({ length: 60 }, (_, k) => `i * ${k} AS column_${k}`);
    const select = `SELECT repeat('line' || chr(10), 30) AS note, ${columns} FROM range(100) AS r(i)`;
    const { bytes } = await duckdbFile(select, "KV_METADATA { owner: 'sales' }");
    const page = await drop(`${'a-long-name-'.repeat(12)}.parquet`, bytes, screen);
    expect(await countInSight(page, '#rows th:first-child')).toBe(1);
    expect(await countInSight(page, '#rows td:first-child')).toBeGreaterThanOrEqual(rows);
    expect(await countInSight(page, '#file, #schema, summary')).toBe(5);
    const size = await page.evaluate(() => [
      document.documentElement.scrollWidth,
      document.documentElement.scrollHeight,
    ]);
    expect(size).toEqual([screen.width, screen.height]);

    await page.click('summary:text("Metadata")');
    expect((await cells(page, '#metadata')).slice(1)).toEqual([['owner', 'sales']]);
    expect(await countInSight(page, '#metadata td:first-child')).toBe(1);
  });

  const MARKUP = '<img src=x><script>1</script>';

  test('shows markup in names and values as text', async () => {
    const { bytes } = await duckdbFile(`SELECT '${MARKUP}' AS "${MARKUP}", ['${MARKUP}'] AS list`);
    const page = await drop(MARKUP, bytes);
    expect(await cells(page, '#rows')).toEqual([
      [MARKUP, 'list'],
      [MARKUP, `["${MARKUP}"]`],
    ]);
    for (const id of ['#status', '#schema']) expect(await page.textContent(id)).toContain(MARKUP);
    expect(await page.locator('body img, body script').count()).toBe(0);
  });

  test('says, as text, why another kind of file cannot be shown', async () => {
    const page = await drop(MARKUP, Buffer.from('id,city\n1,Oslo\n2,Lima\n'));
    expect(await page.textContent('#status')).toMatch(/^<img .*CSV/);
    expect(await page.locator('body img, body script').count()).toBe(0);
  });
});

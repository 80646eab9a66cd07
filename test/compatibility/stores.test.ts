// fixtures/<version> is a study folder as that release left it after `dsi run`. Never edit one.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { isIntact, listUpdates } from '../../activities/forecast/updates.js';
import { Store } from '../../activities/store/store.js';
import { readResults } from '../../core/results/read-results.js';
import { dsi } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';

const fixtures = fileURLToPath(new URL('fixtures', import.meta.url));

describe.each(readdirSync(fixtures))('the store of release %s', (release) => {
  function restore() {
    const folder = scratchFolder();
    cpSync(join(fixtures, release, 'study'), folder, { recursive: true });
    cpSync(join(fixtures, release, 'store'), join(folder, '.dsi'), { recursive: true });
    return { folder, study: join(folder, 'study.yaml') };
  }

  test('has artifacts that all open', async () => {
    const store = new Store(restore().study);
    const kinds = readdirSync(join(store.folder, 'artifacts'));
    expect(kinds).toEqual(expect.arrayContaining(['member', 'prior', 'posterior']));
    for (const shelf of kinds.map((kind) => store.shelf(kind))) {
      for (const key of readdirSync(shelf.folder))
        expect(await shelf.find(key), shelf.fileOf(key)).toBeDefined();
    }
  });

  test('has results that open whole', async () => {
    const [update] = await listUpdates(restore().study);
    expect(await isIntact(update)).toBe(true);
    const { summary, posterior } = await readResults(update.folder);
    expect(posterior.members).toHaveLength(summary.members.used);
  });

  test('serves a new update, which simulates nothing again and follows on from the stored one', async () => {
    const { folder, study } = restore();
    const [before] = await listUpdates(study);
    const { status, stderr } = await dsi(['run', 'study.yaml', '--until', '2020-07-01'], { cwd: folder });
    expect(status, stderr).toBe(0);
    expect(readdirSync(folder)).not.toContain('simulated.log');
    expect(JSON.parse(readFileSync(join(folder, 'results/summary.json'), 'utf8'))).toMatchObject({
      update: 2,
      earlier: [{ headline: before.summary.headline }],
      drift: { observations: 2 },
    });
  });
});

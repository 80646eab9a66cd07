import { expect, test } from 'vitest';
import { task } from '../../../activities/study/load-study.js';
import { openStudy } from '../../../activities/study/open-study.js';
import { scratchFolder, writeFiles } from '../../support/folders.js';
import { linearStudy } from '../../support/linear-study.js';

test("a corrected grid file is a change to es-mda's study", async () => {
  const root = scratchFolder({ ...linearStudy({ cells: 'grid.grdecl' }), 'grid.grdecl': 'first' });
  const gridHash = async () => {
    const ref = await task({ root, input: { study: 'study.yaml' }, purpose: 'forecast' });
    return (await openStudy(root, { ...ref, queues: {} })).grid?.['grid.grdecl'];
  };
  const first = await gridHash();
  writeFiles(root, { 'grid.grdecl': 'second' });
  expect(new Set([undefined, first, await gridHash()]).size).toBe(3);
});

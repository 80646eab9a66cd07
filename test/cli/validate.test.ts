import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dsi } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { smallStudy } from '../support/small-study.js';

test('dsi validate compares methods in a table, states its assumption, and stores the scores', async () => {
  const cwd = scratchFolder(smallStudy());
  const args = ['validate', 'study.yaml', '--methods', 'auto,dsi-esmda', '--truths', '10', '--out', 'scores'];
  const { status, stdout, stderr } = await dsi(args, { cwd });
  expect(status, stderr).toBe(0);

  const { validations } = JSON.parse(readFileSync(join(cwd, 'scores/validation.json'), 'utf8'));
  expect(validations).toMatchObject([
    { method: 'auto', truths: 10 },
    { method: 'dsi-esmda', truths: 10 },
  ]);
  const rates = stdout.split('\n').find((line) => line.startsWith('Rates'));
  for (const { rates: score } of validations) expect(rates).toContain(`${score.crps.value.toFixed(2)} ± `);
  expect(stdout).toMatch(/remaining oil[^]*Kind WOPR[^]*Horizon to 2022-01-01/);
  expect(stdout).toContain('assumes that the real field is like the members of the prior');
});

test('an unknown method is bad input, and the known ones are listed', async () => {
  const { status, stderr } = await dsi(['validate', 'study.yaml', '--methods', 'best'], {
    cwd: scratchFolder(),
  });
  expect(status).toBe(2);
  expect(stderr).toContain('auto, dsi-esmda, dsi');
});

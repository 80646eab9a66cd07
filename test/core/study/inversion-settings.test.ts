import { expect, it } from 'vitest';
import { inflationsOf, inversionSettings } from '../../../core/study/inversion-settings.js';

const faultsOf = (settings: object) =>
  inversionSettings
    .safeParse(settings)
    .error?.issues.map(({ path, message }) => `${path.join('.')} ${message}`);

it('a count of assimilations means that many equal inflations', () => {
  expect(inflationsOf(3)).toEqual([3, 3, 3]);
});

it('inflations whose reciprocals do not sum to 1 are refused, and the suggested ones are taken', () => {
  const [fault] = faultsOf({ assimilations: [8, 4, 2, 1] })!;
  expect(fault).toBe(
    'assimilations must have reciprocals that sum to 1, not 1.875. Rescaled, they are [15, 7.5, 3.75, 1.875]',
  );
  expect(faultsOf({ assimilations: [15, 7.5, 3.75, 1.875] })).toBeUndefined();
});

it.each([
  { assimilations: [9.333, 7, 4, 2] },
  { localization: { days: 6000 } },
  { localization: { length: Infinity } },
  { method: 'es-mda', assimilations: 2, localization: { lengthX: 2, lengthY: 1, angle: -30 } },
  { method: 'dsi', members: 50, gradient: 'approximate', scaling: 'errors' },
  { method: 'dsi-esmda', update: 'coefficients', transform: 'none' },
])('%j is taken, and so is its resolved form after a trip through JSON', (settings) => {
  const resolved = inversionSettings.parse(settings);
  expect(inversionSettings.parse(JSON.parse(JSON.stringify(resolved)))).toEqual(resolved);
});

it.each([
  [{ method: 'dsi', pin: {} }, 'pin applies only to method auto'],
  [{ localization: {} }, 'localization needs length, days or both'],
  [{ localization: { length: 1, lengthX: 1 } }, 'localization.length cannot go with'],
  [{ localization: { lengthY: 1 } }, 'localization.lengthY needs lengthX'],
  [{ localization: { length: 1, angle: 30 } }, 'localization.angle needs lengthX and lengthY'],

  [{ method: 'dsi-esmda', update: 'coefficients', localization: { days: 1 } }, 'localization does not apply'],
  [{ method: 'dsi', assimilations: 8 }, 'assimilations does not apply'],
  [{ method: 'dsi-esmda', members: 9 }, 'members applies only to'],
  [{ gradient: 'exact' }, 'gradient applies only to method dsi'],
])('%j is refused', (settings, fault) => {
  expect(faultsOf(settings)).toEqual([expect.stringContaining(fault)]);
});

// Bundles the example's simulator into one file beside its study, so that the folder runs wherever it is copied.
import { buildSync } from 'esbuild';

buildSync({
  entryPoints: ['examples/waterflood/simulator/main.ts'],
  outfile: 'examples/waterflood/simulate.mjs',
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  logLevel: 'warning',
});

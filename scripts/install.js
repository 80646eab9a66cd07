// Installs the dependencies if any is missing, so that `npm test` and `npm run demo` work in a fresh clone.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const names = Object.keys({ ...dependencies, ...devDependencies });

if (!names.every((name) => existsSync(`node_modules/${name}/package.json`))) {
  console.error('Installing dependencies…');
  const npm = [process.env.npm_execpath ?? '', 'ci', '--ignore-scripts', '--include=dev'];
  execFileSync(process.execPath, npm, { stdio: ['ignore', 2, 2] });
}

// Compiles the TypeScript, then runs each step of scripts/build/ for what tsc does not make.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
// Not bin/tsc: Node before 20.10 cannot load a module that has no extension.
const { status } = spawnSync(process.execPath, ['node_modules/typescript/lib/tsc.js'], {
  stdio: ['ignore', 2, 2],
});
process.exitCode = status ?? 1;

const steps = existsSync('scripts/build') ? readdirSync('scripts/build') : [];
for (const step of steps) await import(`./build/${step}`);
if (existsSync('dist/cli/main.js')) chmodSync('dist/cli/main.js', 0o755);

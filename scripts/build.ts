/**
 * Builds the site into dist/, and the command line and the package's entry points into build/.
 * With `--if-changed` it does nothing while they are current. Other arguments go to Astro.
 */
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, globSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

const STAMP = 'node_modules/.cache/graceperiod/build';
const SOURCES = ['{src,public}/**', '*.{json,mjs,ts}'];
const LAST_OUTPUTS = ['dist/_headers', 'dist/index.html', 'build/cli.js', 'build/types/package/*'];

const astroArguments = process.argv.slice(2).filter((argument) => argument !== '--if-changed');

function digest(patterns: string[]): string {
  const hash = createHash('sha256');
  for (const path of globSync(patterns).sort()) {
    if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

const inputs = [digest(SOURCES), process.env.BASE_PATH, process.env.SITE_URL, astroArguments];

function stamp(): string {
  return JSON.stringify([inputs, digest(LAST_OUTPUTS)]);
}

function step(command: string): void {
  try {
    execSync(command, { stdio: 'inherit', env: { ...process.env, ASTRO_TELEMETRY_DISABLED: '1' } });
  } catch {
    console.error(`The build failed at: ${command}`);
    process.exit(1);
  }
}

const isCurrent = existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp();
if (!isCurrent || !process.argv.includes('--if-changed')) {
  step('vite build --config vite.package.config.ts');
  step('tsc --project tsconfig.package.json');
  step(['astro build', ...astroArguments.map((argument) => JSON.stringify(argument))].join(' '));
  mkdirSync(dirname(STAMP), { recursive: true });
  writeFileSync(STAMP, stamp());
}

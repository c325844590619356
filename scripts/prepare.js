/** Builds the package when npm packs it or installs it from git, but not on `npm install` here. */
import { execSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { sep } from 'node:path';

const { npm_command: command, INIT_CWD: typedIn = '.' } = process.env;
const isInCheckout = (realpathSync(typedIn) + sep).startsWith(realpathSync('.') + sep);

if (!isInCheckout || command === 'pack' || command === 'publish') {
  // `serve` gives out the site at the root. Standard output is kept for the tarball's name.
  const env = { ...process.env, BASE_PATH: undefined, npm_config_dry_run: undefined };
  execSync('npm run build -- --if-changed', { env, stdio: ['ignore', 2, 2] });
}

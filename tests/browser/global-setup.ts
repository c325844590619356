/** One server for all browser tests. */
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { TestProject } from 'vitest/node';
import { ensureBrowser } from '../../scripts/browsers.ts';
import { serveSite } from '../../src/cli/server.ts';

declare module 'vitest' {
  interface ProvidedContext {
    siteUrl: string;
  }
}

export default async function setup(project: TestProject) {
  // Fetching one may take longer than a test is allowed.
  await ensureBrowser('chromium');
  await ensureBrowser('firefox');

  const running = process.env.GRACEPERIOD_URL;
  if (running) return project.provide('siteUrl', running.replace(/\/$/, ''));

  const folder = resolve(process.env.GRACEPERIOD_DIST ?? 'dist');
  if (!existsSync(join(folder, 'index.html'))) {
    throw new Error(`There is no built site in ${folder}. Run \`npm run build\` first.`);
  }
  const server = await serveSite(folder, 0);
  project.provide('siteUrl', server.url);
  return server.close;
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { UsageError } from '../exit.ts';
import { wholeNumber } from '../options.ts';
import { serveSite } from '../server.ts';

/** Built, this module lies in build/chunks/. */
const SITE = fileURLToPath(new URL('../../dist', import.meta.url));

const REFUSALS: Record<string, string> = {
  EADDRINUSE: 'is in use',
  EACCES: 'needs privileges',
};

async function serve({ port }: { port: number }): Promise<void> {
  if (!existsSync(join(SITE, 'index.html'))) {
    throw new UsageError(`there is no built site in ${SITE}. Run \`npm run build\` first.`);
  }
  const { url } = await serveSite(SITE, port).catch((error: NodeJS.ErrnoException) => {
    const refusal = REFUSALS[error.code ?? ''];
    throw refusal ? new UsageError(`port ${port} ${refusal}. Choose another with --port.`) : error;
  });
  console.log(`Grace Period is at ${url}/ (Ctrl+C stops it)`);
}

export default function define(command: Command): void {
  command
    .description('serve the site to this computer only')
    .option('--port <N>', 'the port; 0 takes any free one', wholeNumber(0, 65535), 4321)
    .action(serve);
}

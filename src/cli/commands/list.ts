import type { Command } from 'commander';
import { examples } from '../../lib/examples/catalogue.ts';
import { formatTable, printJson } from '../output.ts';

export default function define(command: Command): void {
  command
    .description('list the examples')
    .option('--json', 'print an array of objects')
    .action((options: { json?: boolean }) => {
      if (options.json) {
        printJson(examples.map(({ id, title, from, claims }) => ({ id, title, from, claims })));
      } else console.log(formatTable(examples.map(({ id, title }) => [id, title])).join('\n'));
    });
}

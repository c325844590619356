import type { Command } from 'commander';
import { deriveTable, type Cell } from '../../lib/lock-table/derive.ts';
import { CONTEXTS, LOCK_FUNCTIONS } from '../../lib/lock-table/terms.ts';
import { formatTable, printJson } from '../output.ts';

function formatGrid(cells: Cell[]): string[] {
  const header = ['', ...CONTEXTS.map((_, index) => String(index + 1))];
  const rows = CONTEXTS.map(({ name }, index) => [
    `${String(index + 1).padStart(2)} ${name}`,
    ...cells.filter(({ row }) => row === name).map(({ lock }) => lock),
  ]);
  return [...formatTable([header, ...rows]), '', ...formatTable(Object.entries(LOCK_FUNCTIONS))];
}

export default function define(command: Command): void {
  command
    .description('derive the weakest lock that is enough between any two contexts')
    .option('--today', 'assume that interrupt handlers always run with interrupts off')
    .option('--json', 'print an array of {row, column, lock}')
    .action((options: { today?: boolean; json?: boolean }) => {
      const cells = deriveTable(options.today ? 'today' : 'guide');
      if (options.json) printJson(cells.map(({ row, column, lock }) => ({ row, column, lock })));
      else console.log(formatGrid(cells).join('\n'));
    });
}

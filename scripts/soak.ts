/**
 * Runs each correct rcuref listing on four threads, with every sanitizer on, for ten million
 * operations or the number given. It drives the built command line.
 */
import { spawnSync } from 'node:child_process';
import { formatCount, formatEnding } from '../src/cli/output.ts';
import type { RunResult } from '../src/lib/engines/threads/types.ts';

const LISTINGS = [
  'a',
  'b',
  'b-refcount',
  'c',
  'c-refcount',
  'c-sync',
  'update-side-get',
  'percpu-ref',
  'rcuref-t',
  'array',
].map((name) => `rcuref/${name}`);

const operations = process.argv[2] ?? '10000000';

function run(id: string): RunResult {
  const command = [
    'build/cli.js',
    'run',
    id,
    '--workers=4',
    `--operations=${operations}`,
    '--json',
  ];
  const { stdout, status } = spawnSync(process.execPath, command, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  // With no result, the command line has said what was wrong.
  if (stdout === '') process.exit(status ?? 1);
  return JSON.parse(stdout);
}

function faultOf(result: RunResult): string | null {
  const { threads, heap } = result;
  if (result.status !== 'ok') return formatEnding(result).join('\n');
  if (result.operations < Number(operations)) return 'it ended early';
  if (threads.length < 4) return `it had only ${threads.length} threads`;
  return heap.allocated === heap.freed ? null : `${heap.allocated - heap.freed} objects are left`;
}

for (const id of LISTINGS) {
  const result = run(id);
  const fault = faultOf(result);
  if (fault) process.exitCode = 1;
  const work = `${formatCount(result.operations)} operations`;
  const frees = `${formatCount(result.heap.freed)} frees`;
  console.log(`${id}: ${fault ?? 'ok'} (${work}, ${frees}, ${result.seconds.toFixed(1)} s)`);
}

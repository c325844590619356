import { join } from 'node:path';
import { Command } from 'commander';
import { afterEach, expect, test, vi } from 'vitest';
import defineLitmus from '../../src/cli/commands/litmus.ts';
import { temporaryFolder } from '../temporary.ts';
import { litmusText } from './programs.ts';

const FILES = {
  good: litmusText(['WRITE_ONCE(*x, 1);'], 'exists (x=2)'),
  library: litmusText(['refcount_inc(x);'], 'exists (x=2)', 'x = 1;'),
  bad: litmusText(['WRITE_ONCE(*x 1);'], 'exists (x=2)'),
  endless: litmusText(['while (READ_ONCE(*y) == 0) atomic_inc(x);'], 'exists (x=2)'),
};

afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

async function litmus(...names: string[]) {
  using folder = temporaryFolder(FILES);
  const output = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  const errors = vi.spyOn(console, 'error').mockReturnValue();
  const command = new Command();
  defineLitmus(command);
  await command.parseAsync(
    names.map((name) => join(folder.path, name)),
    { from: 'user' },
  );
  return {
    code: process.exitCode ?? 0,
    endings: output.mock.calls.join('').match(/^(?:Observation test \w+|Cut short \(\w+\))/gm),
    errors: errors.mock.calls.join('\n'),
  };
}

test('it exits 0 whatever the verdicts, and loads the library when a test needs it', async () => {
  expect(await litmus('good', 'library')).toEqual({
    code: 0,
    endings: ['Observation test Never', 'Observation test Always'],
    errors: '',
  });
});

test('it goes on after a bad file and a missing one, and exits 2', async () => {
  expect(await litmus('bad', 'missing', 'endless', 'good')).toEqual({
    code: 2,
    endings: ['Cut short (loop)', 'Observation test Never'],
    errors: expect.stringMatching(/bad:3:\d+: Expected "\)"[^]*missing: there is no such file/),
  });
});

test('it exits 3 when a test is cut short', async () => {
  expect(await litmus('endless', 'good')).toMatchObject({ code: 3 });
});

/** The package as `npm pack` makes it from the last build, and its command line. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { examples } from '../../src/lib/examples/catalogue.ts';
import { succeed, testInstallation, useInstalled } from './user.ts';

const installed = useInstalled((folder) => {
  succeed('.', 'npm', 'pack', '--ignore-scripts', '--silent', '--pack-destination', folder);
  return join(folder, `graceperiod-${version}.tgz`);
});
const { graceperiod, write } = installed;

testInstallation(installed);

describe('the command line', () => {
  test('names every command in its help', () => {
    const { status, stdout } = graceperiod('--help');
    for (const name of ['serve', 'list', 'run', 'explore', 'check', 'litmus', 'ordering']) {
      expect(stdout).toMatch(new RegExp(`^  ${name} `, 'm'));
    }
    expect(status).toBe(0);
  });

  test('lists every example', () => {
    const listed = JSON.parse(graceperiod('list', '--json').stdout);
    expect(listed).toMatchObject(examples.map(({ id, title }) => ({ id, title })));
    expect(graceperiod('list').stdout).toMatch(/^rcuref\/b +Listing B/m);
  });

  test('runs an example with the threads and the work asked for', () => {
    const flags = ['--workers=5', '--operations=20000', '--no-delays', '--json'];
    const result = JSON.parse(graceperiod('run', 'rcuref/a', ...flags).stdout);
    expect(result.status).toBe('ok');
    expect(result.threads).toHaveLength(5);
    expect(result.operations).toBeGreaterThanOrEqual(20_000);
  });

  test('says what went wrong, and on which lines', () => {
    const { status, stdout } = graceperiod('run', 'rcuref/b-direct-free', '--seconds=60');
    expect(stdout).toMatch(/^violation \((use-after-free|double-free)\): /);
    expect(stdout).toMatch(/^ {2}rcuref\/b-direct-free\.ts:\d+:\d+ .*freed/m);
    expect(status).toBe(1);
  });

  test('exits 3 when a run is cut short', () => {
    write(
      'greedy.ts',
      `import { GFP_KERNEL, int, kmalloc, scenario, struct } from 'graceperiod/kernel';
       const Item = struct({ key: int });
       export default scenario({ threads: { greedy() { for (;;) kmalloc(Item, GFP_KERNEL); } } });`,
    );
    const { status, stdout } = graceperiod('run', 'greedy.ts', '--no-delays', '--json');
    expect(JSON.parse(stdout)).toMatchObject({ status: 'cut-short', bound: { name: 'heap' } });
    expect(status).toBe(3);
  });

  test('reads a file in UTF-16 with CRLF', () => {
    const text = `\uFEFF${installed.read('counter.ts').replaceAll('\n', '\r\n')}`;
    write('windows.ts', Buffer.from(text, 'utf16le'));
    expect(graceperiod('run', 'windows.ts', '--operations=10').status).toBe(0);
  });

  test.each([
    [[], 'Usage: graceperiod'],
    [['rum'], 'Did you mean run?'],
    [['run'], 'missing required argument'],
    [['run', 'rcuref/c-snyc'], 'Did you mean rcuref/c-sync?'],
    [['run', '.'], 'cannot read .: it is a folder'],
    [['run', 'package.json', '--json'], /^package\.json:1:\d+: /],
    [['run', 'rcuref/b', '--workers=1.5'], 'Expected a whole number'],
    [['run', 'rcuref/b', '--seconds=soon'], 'Expected a number above 0'],
    [['run', 'rcuref/b', '--fast'], "unknown option '--fast'"],
    [['serve', '--port=70000'], 'from 0 to 65535'],
  ])('refuses %j with exit code 2', (words, message) => {
    const { status, stdout, stderr } = graceperiod(...words);
    expect(stderr).toMatch(message);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  });

  test('says when the port is taken', async () => {
    const { port } = await installed.serve();
    const { status, stderr } = graceperiod('serve', '--port', port);
    expect(stderr).toContain(`port ${port} is in use`);
    expect(status).toBe(2);
  });
});

/** Someone else's project, outside the checkout, that has installed the package. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../temporary.ts';

/** Without our node_modules/.bin, `node` is the machine's own: the one that a user would have. */
function userEnvironment() {
  const folders = process.env.PATH!.split(delimiter).filter((path) => !/node_modules/.test(path));
  const isOurs = /^(npm_(?!config_(registry|cache|userconfig)$)|VITE|NODE_(ENV|PATH)$|INIT_CWD$)/;
  const kept = Object.entries(process.env).filter(([name]) => !isOurs.test(name));
  return { ...Object.fromEntries(kept), PATH: folders.join(delimiter) };
}

export function runAsUser(cwd: string, command: string, ...words: string[]) {
  const options = { cwd, env: userEnvironment(), encoding: 'utf8', maxBuffer: 1 << 26 } as const;
  const { status, stdout, stderr } = spawnSync(command, words, options);
  return { status, stdout, stderr };
}

export function succeed(cwd: string, command: string, ...words: string[]) {
  const { status, stdout, stderr } = runAsUser(cwd, command, ...words);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** `prepare` is given the project's folder, and returns what to pass to `npm install`. */
export function useInstalled(prepare: (folder: string) => string) {
  const project = temporaryFolder({ 'package.json': '{ "type": "module", "private": true }' });
  const folder = project.path;
  const bin = join(folder, 'node_modules/.bin/graceperiod');

  beforeAll(() => {
    cpSync(join(import.meta.dirname, 'fixtures'), folder, { recursive: true });
    succeed(folder, 'npm', 'install', '--no-audit', '--no-fund', prepare(folder));
  });
  afterAll(project[Symbol.dispose]);

  return {
    folder,
    graceperiod: (...words: string[]) => runAsUser(folder, bin, ...words),
    read: (file: string) => readFileSync(join(folder, file), 'utf8'),
    write: (file: string, text: string | Uint8Array) => writeFileSync(join(folder, file), text),
    /** Starts `graceperiod serve` for the length of the test, and returns its address. */
    async serve() {
      const server = spawn(bin, ['serve', '--port', '0'], { cwd: folder, env: userEnvironment() });
      onTestFinished(() => void server.kill());
      const [said] = await Promise.race([once(server.stdout, 'data'), once(server.stderr, 'data')]);
      expect(String(said)).toMatch(/http:\/\/localhost:\d+\//);
      return new URL(/http\S+/.exec(said)![0]);
    },
  };
}

/** What must work however the package was installed. */
export function testInstallation(installed: ReturnType<typeof useInstalled>) {
  const { folder, graceperiod, read, write, serve } = installed;

  test('serve gives out the built site, isolated, and nothing beside it', async () => {
    const site = await serve();
    const page = await fetch(new URL('rcuref/', site));
    expect(page.headers.get('cross-origin-embedder-policy')).toBe('require-corp');
    const [, script] = /src="(\/_astro\/[^"]+\.js)"/.exec(await page.text())!;
    expect((await fetch(new URL(script, site))).status).toBe(200);
    expect((await fetch(new URL('package.json', site))).status).toBe(404);
  });

  test.each([['run', '--operations=100'], ['explore']])("%s takes a user's file", (...command) => {
    const sound = graceperiod(...command, 'counter.ts', '--json');
    expect([sound.status, JSON.parse(sound.stdout).status]).toEqual([0, 'ok']);

    write('wrong.ts', read('counter.ts').replace('!== 2', '!== 3'));
    const wrong = graceperiod(...command, 'wrong.ts', '--json');
    expect([wrong.status, JSON.parse(wrong.stdout).violation.kind]).toEqual([1, 'assertion']);
  });

  test('litmus checks a file', () => {
    const { status, stdout } = graceperiod('litmus', 'buffering.litmus');
    expect(stdout).toContain('Observation buffering Sometimes 1 3');
    expect(status).toBe(0);
  });

  test('the kernel library and the engines import, with types', () => {
    const tsc = resolve('node_modules/typescript/bin/tsc');
    succeed(folder, 'node', tsc, '--strict', '--module', 'nodenext', 'engines.ts');
    const script = `
      import { useEverything } from './engines.js';
      console.log(JSON.stringify(await useEverything(${JSON.stringify(read('counter.ts'))})));`;
    write('main.js', script);
    expect(JSON.parse(succeed(folder, 'node', 'main.js'))).toEqual({
      statuses: ['ok', 'ok', 'ok'],
      refused: true,
      total: 1,
    });
  });
}

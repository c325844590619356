/** Listing C as the site shows it, under a scenario that only looks up and releases. */
import { readFileSync } from 'node:fs';
import type { RunResult } from '../../src/lib/engines/threads/types.ts';
import type * as Threads from '../../src/package/threads.ts';

/** The built engine: the source needs Vite. */
export const { run }: typeof Threads = await import(
  new URL('../../build/threads.js', import.meta.url).href
);

export const LISTING_C = {
  file: 'rcuref/c.ts',
  text: readFileSync(new URL('../../src/lib/examples/rcuref/c.ts', import.meta.url), 'utf8'),
};

export function finished(result: RunResult): RunResult {
  if (result.status !== 'ok') throw new Error(`The run failed: ${JSON.stringify(result)}`);
  return result;
}

function replaceOnce(text: string, old: string | RegExp, fresh: string): string {
  const replaced = text.replace(old, fresh);
  if (replaced === text) throw new Error(`Listing C no longer has ${old}.`);
  return replaced;
}

/** Over all readers. Reader n wants key n, and key 0 is at the far end of the list. */
export async function lookupsPerSecond(readers: number, length: number): Promise<number> {
  const scenario = `
    function reader(key: number): void {
      release_referenced(search_and_reference(key)!);
    }
    export default scenario({
      setup: () => { for (let key = 0; key < ${length}; key++) add(key); },
      threads: { reader: copies(${readers}, reader) },
      teardown: () => { for (let key = ${length - 1}; key >= 0; key--) delete_element(key); },
      repeat: true,
    });`;
  // As in the C: a reader on its way to another element must not share a line with this count.
  const padded = replaceOnce(LISTING_C.text, 'rc: atomic_t', 'gap: array(int, 13), rc: atomic_t');
  const text = replaceOnce(padded, /\/\/ #region scenario[^]*/, scenario);
  const options = { seconds: 1, delays: false, sanitizers: false };
  const { operations, seconds } = finished(await run({ ...LISTING_C, text }, options));
  return operations / seconds;
}

/** Runs the engines in the build, so that an example's claims are tested and its results drawn. */
import type { Example } from '../../lib/examples/catalogue.ts';
import { ENGINES, type Engine, type PanelOptions } from '../panel/panel.ts';
import { hasClaimsFor, type Prerender, type Prerendered } from '../panel/prerender.ts';

export type Results = Partial<Record<Engine, Prerendered | null>>;

const prerenderers = import.meta.glob<Prerender>('../{run,explore,check}/prerender.ts', {
  import: 'default',
});

/** An example is on its page and in its embed, and is computed once for both. */
const computed = new Map<string, Promise<Prerendered | null>>();

function prerender(
  example: Example,
  engine: Engine,
  options: PanelOptions,
): Promise<Prerendered | null> {
  const key = JSON.stringify([example, engine, options]);
  const load = prerenderers[`../${engine}/prerender.ts`];
  if (!load) return Promise.resolve(null);
  if (!computed.has(key))
    computed.set(
      key,
      load().then((draw) => draw(example, options)),
    );
  return computed.get(key)!;
}

/** Rejects with `FalseClaim` if an engine disagrees with the example's header. */
export async function verifyClaims(
  example: Example,
  options: Partial<Record<Engine, PanelOptions>> = {},
): Promise<Results> {
  const results: Results = {};
  for (const engine of ENGINES.filter((candidate) => hasClaimsFor(example, candidate))) {
    results[engine] = await prerender(example, engine, options[engine] ?? {});
  }
  return results;
}

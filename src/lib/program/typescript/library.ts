/** The text of the kernel library: the very files that `graceperiod/kernel` is built from. */
const files = import.meta.glob<string>('../../kernel/*.ts', {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** By path, such as `kernel/refcount.ts`. */
export const librarySources: ReadonlyMap<string, string> = new Map(
  Object.entries(files).map(([path, text]) => [path.replace('../../', ''), text]),
);

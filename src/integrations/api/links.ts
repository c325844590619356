/** Links from names to the API reference. For build time only. */
import { kernelLibrary } from './library.ts';

let names: Set<string> | undefined;

/** The root-relative address of an export of `graceperiod/kernel`, if the name is one. */
export function apiLink(name: string): string | undefined {
  names ??= new Set(kernelLibrary().flatMap(({ entries }) => entries.map((entry) => entry.name)));
  return names.has(name) ? `/api/#${name}` : undefined;
}

/**
 * The link for inline code that is one name or one call. A bare word such as `count` may well be a
 * variable, so it needs its brackets, unless it starts as the kernel's own names do.
 */
export function inlineCodeLink(code: string): string | undefined {
  const [, name, call] = /^(?:struct )?(\w+)(\([^()]*\))?$/.exec(code) ?? [];
  if (!name) return undefined;
  return call || /_|^[A-Z]|^k[a-z]|xchg$/.test(name) ? apiLink(name) : undefined;
}

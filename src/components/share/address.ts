/** The parts of a share link that are needed before it is opened. See docs/links.md. */

export function defaultAnchor(id: string): string {
  return `example-${id.replaceAll('/', '-')}`;
}

/** The fragment is `#anchor` or `#anchor.payload`. The anchor is readable even in a cut link. */
export function splitFragment(fragment: string): { anchor: string; payload?: string } {
  const [, anchor, payload] = /^#?([^.]*)(?:\.([^]*))?$/.exec(fragment)!;
  return { anchor, payload };
}

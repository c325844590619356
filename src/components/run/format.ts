/** Numbers as a reader wants them. */

export function whole(value: number): string {
  return Math.round(value).toLocaleString('en');
}

export function rounded(value: number, digits = 2): string {
  return value.toLocaleString('en', { maximumSignificantDigits: digits });
}

export function counted(times: number, noun: string): string {
  return `${whole(times)} ${noun}${times === 1 ? '' : 's'}`;
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${rounded(milliseconds / 1000)} s`;
  if (milliseconds >= 1) return `${rounded(milliseconds)} ms`;
  if (milliseconds >= 0.001) return `${rounded(milliseconds * 1000)} µs`;
  return `${rounded(milliseconds * 1e6)} ns`;
}

export function share(part: number, all: number): string {
  return `${rounded(all === 0 ? 0 : (100 * part) / all)}%`;
}

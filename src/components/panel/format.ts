/** Numbers and lists as a reader wants them. */

/** By hand, because the first use of `Intl` holds the page up for tens of milliseconds. */
function grouped(value: number): string {
  return String(value).replace(/\d+/, (digits) => digits.replace(/\B(?=(\d{3})+$)/g, ','));
}

export function whole(value: number): string {
  return grouped(Math.round(value));
}

export function rounded(value: number, digits = 2): string {
  return grouped(Number(value.toPrecision(digits)));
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

/** "a, b and c". */
export function listed(items: string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

/** Small parts that the explorer's pictures share. */
import { svg, type Html } from '../panel/html.ts';

export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, Math.max(0, length - 1))}…`;
}

/** Packs items into lines of at most `length` characters, counting `gap` between two items. */
export function pack<T>(items: T[], lengthOf: (item: T) => number, length: number, gap = 1): T[][] {
  const lines: T[][] = [];
  let used = Infinity;
  for (const item of items) {
    used += gap + lengthOf(item);
    if (used > length) {
      lines.push([]);
      used = lengthOf(item);
    }
    lines.at(-1)!.push(item);
  }
  return lines;
}

export function wrap(text: string, length: number): string[] {
  const lines = pack(text.split(' '), (word) => word.length, length);
  return lines.map((words) => clip(words.join(' '), length));
}

const ANGLES = { right: 0, down: 90, left: 180, up: 270 };

/** Drawn in place: a marker needs an id, and a page holds many pictures. */
export function arrowhead(x: number, y: number, direction: keyof typeof ANGLES): Html {
  return svg`<path class="gp-arrowhead" d="M0 0L-7 -3.5V3.5Z"
    transform="translate(${x} ${y}) rotate(${ANGLES[direction]})" />`;
}

export function picture(label: string, width: number, height: number, body: Html): Html {
  return svg`<svg class="gp-drawing" role="img" aria-label="${label}"
    viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">${body}</svg>`;
}

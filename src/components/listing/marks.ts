import { threadClass } from '../panel/html.ts';
import type { LineMark } from '../panel/panel.ts';

export function markClasses({ tone }: LineMark): string[] {
  if (tone === undefined) return ['gp-marked'];
  return ['gp-marked', tone === 'violation' ? 'gp-violation' : threadClass(tone)];
}

/** Replaces the marks in a listing. Where a line has several, the first gives the colour. */
export function markListing(listing: Element, marks: LineMark[]): void {
  for (const line of listing.querySelectorAll<HTMLElement>('.gp-marked')) {
    line.className = 'gp-line';
    delete line.dataset.label;
  }
  for (const mark of marks) {
    const labels = marks.flatMap(({ line, label }) => (line === mark.line && label ? [label] : []));
    for (const line of linesAt(listing, mark.line)) {
      if (!line.classList.contains('gp-marked')) line.classList.add(...markClasses(mark));
      if (labels.length > 0) line.dataset.label = [...new Set(labels)].join(', ');
    }
  }
}

/** A line is in a listing twice at most: in the excerpt and in the whole file. */
export function linesAt(listing: Element, line: number): HTMLElement[] {
  return [...listing.querySelectorAll<HTMLElement>(`[data-n="${Number(line)}"]`)];
}

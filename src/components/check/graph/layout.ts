/** Gives each box of a diagram its place. There is no DOM in the build, so text is estimated. */
import type { Arrow, Box, Diagram } from './diagram.ts';

export interface Frame {
  column: number;
  row: number;
  left: number;
  right: number;
  top: number;
  bottom: number;
  centre: number;
  middle: number;
}

export interface Layout {
  width: number;
  height: number;
  columns: { left: number; right: number }[];
  frames: Map<Box, Frame>;
  /** The heights between rows, at which an arrow can cross any column. */
  lanes: number[];
}

export const HEADER_HEIGHT = 28;
export const LANE_PADDING = 6;
export const ROW_GAP = 30;
export const ARC_ROOM = 40;
const GUTTER = 88;
const HEIGHTS = { access: 42, bar: 22, fold: 22 };
const CODE_CHARACTER = 7.3;
const DETAIL_CHARACTER = 5.9;
/** Up to this many boxes, only rf sets the rows, which keeps the classic tests symmetrical. */
const SMALL = 10;

function widthOf({ verb, text, detail }: Box): number {
  const characters = verb ? verb.length + 1 + text.length : text.length;
  return Math.max(characters * CODE_CHARACTER, detail.length * DETAIL_CHARACTER) + 18;
}

/** Boxes sit as high as program order allows, and no higher than the boxes that they follow from. */
function assignRows({ columns, arrows }: Diagram): Map<Box, number> {
  const successors = new Map<Box, { to: Box; rows: number }[]>();
  for (const { boxes } of columns) {
    boxes.forEach((box, index) => {
      successors.set(box, index + 1 < boxes.length ? [{ to: boxes[index + 1], rows: 1 }] : []);
    });
  }

  function reaches(from: Box, goal: Box): boolean {
    const seen = new Set([from]);
    for (const box of seen) for (const { to } of successors.get(box)!) seen.add(to);
    return seen.has(goal);
  }

  const isSmall = successors.size <= SMALL;
  const kinds: Arrow['kind'][] = isSmall ? ['rf'] : ['rf', 'rcu', 'co', 'fr'];
  for (const { from, to } of kinds.flatMap((kind) => arrows.filter((a) => a.kind === kind))) {
    if (!reaches(to, from)) successors.get(from)!.push({ to, rows: 0 });
    else if (isSmall && from.thread !== to.thread) return assignRows({ columns, arrows: [] });
  }

  const rows = new Map([...successors.keys()].map((box) => [box, 0]));
  const pending = [...successors.keys()];
  for (const box of pending) {
    for (const { to, rows: distance } of successors.get(box)!) {
      if (rows.get(to)! >= rows.get(box)! + distance) continue;
      rows.set(to, rows.get(box)! + distance);
      pending.push(to);
    }
  }
  return rows;
}

/** `margins` is the room wanted outside the first and the last column. */
export function layOut(diagram: Diagram, margins: { left: number; right: number }): Layout {
  let x = margins.left + LANE_PADDING;
  const columns = diagram.columns.map(({ name, boxes }) => {
    const width = Math.ceil(Math.max(124, name.length * 8 + 12, ...boxes.map(widthOf)));
    const column = { left: x, right: x + width };
    x += width + GUTTER;
    return column;
  });

  const rows = assignRows(diagram);
  const heights: number[] = [];
  for (const [box, row] of rows) heights[row] = Math.max(heights[row] ?? 0, HEIGHTS[box.shape]);
  let y = HEADER_HEIGHT + 12;
  const lanes: number[] = [];
  const middles = heights.map((height) => {
    const middle = y + height / 2;
    lanes.push(y + height + ROW_GAP / 2);
    y += height + ROW_GAP;
    return middle;
  });

  const frames = new Map<Box, Frame>();
  diagram.columns.forEach(({ boxes }, column) => {
    const { left, right } = columns[column];
    for (const box of boxes) {
      const row = rows.get(box)!;
      const middle = middles[row];
      const [top, bottom] = [middle - HEIGHTS[box.shape] / 2, middle + HEIGHTS[box.shape] / 2];
      frames.set(box, {
        column,
        row,
        left,
        right,
        top,
        bottom,
        middle,
        centre: (left + right) / 2,
      });
    }
  });

  const width = x - GUTTER + LANE_PADDING + margins.right;
  return { width, height: y - ROW_GAP + 12, columns, frames, lanes };
}

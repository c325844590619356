/** Finds a path for each arrow that crosses no box, and a clear spot for its label. */
import type { Arrow, Box, Diagram } from './diagram.ts';
import { ARC_ROOM, layOut, ROW_GAP, type Frame, type Layout } from './layout.ts';

export interface Point {
  x: number;
  y: number;
}

export interface Route {
  arrow: Arrow;
  /** Joined by S-curves. An arc has three points, of which the second is its apex. */
  points: Point[];
  shape: 'across' | 'down' | 'arc';
  label: Point;
}

type Side = 'left' | 'right';

const HEAD_GAP = 2;
const ARC_BULGE = 22;
const LABEL_WIDTH = 36;
const LABEL_HEIGHT = 18;

/** Within a thread, an arrow runs down the column's own line where that is unambiguous. */
function shapesOf({ columns, arrows }: Diagram): Map<Arrow, Route['shape']> {
  const taken = new Set<Box>();
  function shapeOf({ from, to, step }: Arrow): Route['shape'] {
    if (from.thread !== to.thread) return 'across';
    const { boxes } = columns.find(({ thread }) => thread === from.thread)!;
    const passed = boxes.slice(boxes.indexOf(from), boxes.indexOf(to));
    const fits = step === undefined ? passed.length === 1 : passed.length > 0;
    if (!fits || passed.some((box) => taken.has(box))) return 'arc';
    for (const box of passed) taken.add(box);
    return 'down';
  }
  return new Map(arrows.map((arrow) => [arrow, shapeOf(arrow)]));
}

function arcSide({ columns }: Diagram, { from }: Arrow): Side {
  return columns.length > 1 && from.thread === columns.at(-1)!.thread ? 'right' : 'left';
}

/** The side of a box that an arrow meets, and all the arrows there in the order of their far ends. */
function sideMet(layout: Layout, across: Arrow[], arrow: Arrow, box: Box): [Side, Arrow[]] {
  const { column } = layout.frames.get(box)!;
  const far = ({ from, to }: Arrow): Frame => layout.frames.get(from === box ? to : from)!;
  const sideOf = (other: Arrow): Side => (far(other).column < column ? 'left' : 'right');
  const sharing = across
    .filter((other) => (other.from === box || other.to === box) && sideOf(other) === sideOf(arrow))
    .sort((a, b) => far(a).middle - far(b).middle);
  return [sideOf(arrow), sharing];
}

function ports(layout: Layout, across: Arrow[], arrow: Arrow): [Point, Point] {
  const [start, end] = [arrow.from, arrow.to].map((box) => {
    const frame = layout.frames.get(box)!;
    const [side, sharing] = sideMet(layout, across, arrow, box);
    const spacing = Math.min(16, (frame.bottom - frame.top - 6) / sharing.length);
    const offset = (sharing.indexOf(arrow) - (sharing.length - 1) / 2) * spacing;
    const gap = (arrow.to === box ? HEAD_GAP : 0) * (side === 'left' ? -1 : 1);
    const canMove = sharing.length === 1 && box.shape === 'access';
    return { x: frame[side] + gap, y: frame.middle + offset, row: frame.row, canMove };
  });
  // An arrow between boxes in one row stays level if it can.
  if (start.row === end.row && end.canMove) end.y = start.y;
  else if (start.row === end.row && start.canMove) start.y = end.y;
  return [start, end];
}

/** The two points between which an arrow passes the columns that lie between its ends. */
function bridge(layout: Layout, start: Point, end: Point, used: Point[][]): Point[] {
  const [west, east] = [Math.min(start.x, end.x), Math.max(start.x, end.x)];
  const between = layout.columns.filter(({ left, right }) => left > west && right < east);
  if (between.length === 0) return [];
  const [left, right] = [between[0].left, between.at(-1)!.right];

  const obstacles = [...layout.frames.values()].filter((f) => f.left >= left && f.right <= right);
  const isClear = (y: number): boolean =>
    obstacles.every(({ top, bottom }) => y < top - 6 || y > bottom + 4) &&
    used.every(([a, b]) => Math.abs(a.y - y) > 5 || b.x < left || a.x > right);
  const detour = (y: number): number => Math.abs(y - start.y) + Math.abs(y - end.y);
  const lanes = layout.lanes.flatMap((y) => [y, y - 7, y + 7]);
  const heights = [start.y, end.y, ...lanes].sort((a, b) => detour(a) - detour(b));
  const y = heights.find(isClear) ?? lanes[0];

  const ends = [left, right].map((x) => ({ x, y }));
  used.push(ends);
  return start.x < end.x ? ends : ends.toReversed();
}

/** The point at `t` on the S-curve from `a` to `b`, whose control points lie midway between them. */
function along(a: Point, b: Point, t: number): Point {
  const across = 1.5 * t * (1 - t) + t ** 3;
  const down = t * t * (3 - 2 * t);
  return { x: a.x + (b.x - a.x) * across, y: a.y + (b.y - a.y) * down };
}

function samples(points: Point[], steps: number[]): Point[] {
  return steps.flatMap((t) => points.slice(1).map((to, index) => along(points[index], to, t)));
}

const LABEL_STEPS = [0.5, 0.4, 0.6, 0.3, 0.7, 0.22];
const LINE_STEPS = Array.from({ length: 15 }, (_, index) => (index + 1) / 16);

/** Points all along an arrow that goes from one column to another. */
export function pointsAlong({ points }: Route): Point[] {
  return samples(points, LINE_STEPS);
}

/** Moves each label along its arrow to where it covers the fewest labels and other arrows. */
function placeLabels(routes: Route[]): void {
  const across = routes.filter(({ shape }) => shape === 'across');
  const placed = routes.filter(({ shape }) => shape !== 'across').map(({ label }) => label);
  const lines = across.map(pointsAlong);
  const heads = across.map(({ points }) => points.at(-1)!);
  const covered = (spot: Point, points: Point[], scale: number): number =>
    points.filter(
      ({ x, y }) =>
        Math.abs(x - spot.x) < LABEL_WIDTH * scale && Math.abs(y - spot.y) < LABEL_HEIGHT * scale,
    ).length;

  across.forEach((route, index) => {
    const others = lines.filter((_, other) => other !== index).flat();
    const spots = samples(route.points, LABEL_STEPS);
    const costs = spots.map(
      (spot) =>
        covered(spot, placed, 1) * 100 +
        covered(spot, heads, 0.7) * 10 +
        covered(spot, others, 0.5),
    );
    route.label = spots[costs.indexOf(Math.min(...costs))];
    placed.push(route.label);
  });
}

export function arrange(diagram: Diagram): { layout: Layout; routes: Route[] } {
  const shapes = shapesOf(diagram);
  const arcs = diagram.arrows.filter((arrow) => shapes.get(arrow) === 'arc');
  const roomFor = (column: number, side: Side): number => {
    const { thread } = diagram.columns.at(column) ?? {};
    const isThere = (arc: Arrow): boolean =>
      arc.from.thread === thread && arcSide(diagram, arc) === side;
    return arcs.some(isThere) ? ARC_ROOM : 0;
  };
  const layout = layOut(diagram, { left: roomFor(0, 'left'), right: roomFor(-1, 'right') });
  const across = diagram.arrows.filter((arrow) => shapes.get(arrow) === 'across');
  const bridges: Point[][] = [];

  function routeOf(arrow: Arrow): Route {
    const [from, to] = [layout.frames.get(arrow.from)!, layout.frames.get(arrow.to)!];
    const shape = shapes.get(arrow)!;
    if (shape === 'down') {
      const x = from.centre;
      const points = [from.bottom, to.top - HEAD_GAP].map((y) => ({ x, y }));
      return { arrow, shape, points, label: { x: x - 28, y: from.bottom + ROW_GAP / 2 } };
    }
    if (shape === 'arc') {
      const side = arcSide(diagram, arrow);
      const outwards = side === 'left' ? -1 : 1;
      const inset = from === to ? -12 : Math.sign(to.middle - from.middle) * 6;
      const start = { x: from[side], y: from.middle + inset };
      const end = { x: to[side] + outwards * HEAD_GAP, y: to.middle - inset };
      const apex = { x: from[side] + outwards * ARC_BULGE, y: (start.y + end.y) / 2 };
      // The loop from a box to itself is too small to carry its label.
      const label = from === to ? { x: apex.x, y: from.top - 2 } : apex;
      return { arrow, shape, points: [start, apex, end], label };
    }
    const [start, end] = ports(layout, across, arrow);
    const points = [start, ...bridge(layout, start, end, bridges), end];
    return { arrow, shape, points, label: start };
  }

  const routes = diagram.arrows.map(routeOf);
  placeLabels(routes);
  const lowest = Math.max(...bridges.map(([{ y }]) => y + LABEL_HEIGHT / 2 + 2));
  return { layout: { ...layout, height: Math.max(layout.height, lowest) }, routes };
}

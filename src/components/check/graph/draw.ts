/** A diagram as SVG. Its legend is part of the picture, so that a download explains itself. */
import { lineLink, svg, threadClass, type Html } from '../../panel/html.ts';
import type { Arrow, Box, Diagram } from './diagram.ts';
import { HEADER_HEIGHT, LANE_PADDING, type Frame, type Layout } from './layout.ts';
import { arrange, type Point, type Route } from './routes.ts';

export const ARROW_MEANINGS: Record<Arrow['kind'], string> = {
  po: 'is kept before',
  rf: 'is read by',
  fr: 'is too early to see',
  co: 'is overwritten by',
  ctrl: 'decides the branch to',
  addr: 'gives the address of',
  data: 'gives the value of',
  rmw: 'is atomic with',
  rcu: 'is tied by RCU to',
  race: 'races with',
};

const HEAD = 8;
const LEGEND_ROW = 20;
/** A picture shrinks this far to fit its panel, and scrolls after that. */
const SMALLEST_SCALE = 0.76;

function at({ x, y }: Point): string {
  return `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;
}

function pathOf({ shape, points }: Route): string {
  const [start, apex, end] = points;
  if (shape === 'down') return `M${at(start)}V${apex.y - HEAD}`;
  if (shape === 'arc') {
    const stop = { x: end.x + Math.sign(apex.x - end.x) * HEAD, y: end.y };
    const bend = Math.min(20, Math.abs(apex.y - start.y)) * Math.sign(apex.y - start.y);
    const outwards = `Q${at({ x: apex.x, y: start.y })} ${at({ x: apex.x, y: start.y + bend })}`;
    return `M${at(start)}${outwards}V${end.y - bend}Q${at({ x: apex.x, y: end.y })} ${at(stop)}`;
  }
  const curves = points.slice(1).map((to, index) => {
    const from = points[index];
    const x = (from.x + to.x) / 2;
    const shorter = index === points.length - 2 ? Math.sign(to.x - from.x) * HEAD : 0;
    return `C${at({ x, y: from.y })} ${at({ x, y: to.y })} ${at({ x: to.x - shorter, y: to.y })}`;
  });
  return `M${at(start)}${curves.join('')}`;
}

function head(tip: Point, degrees: number): Html {
  return svg`<path class="gp-graph-head" d="M0 0L-9 -4.5L-9 4.5Z" transform="translate(${at(tip)}) rotate(${degrees})"/>`;
}

function arrowClass({ kind, step }: Arrow, hasCycle: boolean): string {
  const weight = step !== undefined ? ' is-step' : hasCycle ? ' is-aside' : '';
  return `gp-graph-arrow gp-graph-arrow-${kind}${weight}`;
}

function drawLine(route: Route, hasCycle: boolean): Html {
  const { arrow, shape, points } = route;
  const [before, tip] = points.slice(-2);
  const degrees = shape === 'down' ? 90 : before.x < tip.x ? 0 : 180;
  return svg`<g class="${arrowClass(arrow, hasCycle)}"><path class="gp-graph-line" d="${pathOf(route)}"/>${[
    head(tip, degrees),
    arrow.kind === 'race' && head(points[0], degrees + 180),
  ]}</g>`;
}

function drawLabel({ arrow, label }: Route, hasCycle: boolean): Html {
  const text = arrow.step === undefined ? arrow.kind : `${arrow.step} ${arrow.kind}`;
  const width = text.length * 6 + 10;
  return svg`<g class="gp-graph-label ${arrowClass(arrow, hasCycle)}" transform="translate(${at(label)})">${[
    svg`<rect x="${-width / 2}" y="-8" width="${width}" height="16" rx="8"/>`,
    svg`<text>${text}</text>`,
  ]}</g>`;
}

function drawOrder(order: string, { right, top }: Frame): Html {
  const width = order.length * 5.6 + 10;
  return svg`<g class="gp-graph-order" transform="translate(${at({ x: right - 3 - width / 2, y: top - 2 })})">${[
    svg`<rect x="${-width / 2}" y="-7" width="${width}" height="14" rx="3"/>`,
    svg`<text>${order}</text>`,
  ]}</g>`;
}

function drawBox(box: Box, frame: Frame): Html {
  const { left, right, top, bottom, centre, middle } = frame;
  const classes = `gp-graph-event gp-graph-event-${box.shape}${box.culprit ? ' is-culprit' : ''}`;
  const verb = box.verb && svg`<tspan class="gp-graph-verb">${box.verb} </tspan>`;
  const radius = box.shape === 'access' ? 6 : 11;
  return svg`<g class="${classes}" ${box.place && lineLink(box.place)}>${[
    svg`<rect x="${left}" y="${top}" width="${right - left}" height="${bottom - top}" rx="${radius}"/>`,
    svg`<text class="gp-graph-what" x="${centre}" y="${box.detail ? middle - 6 : middle}">${verb}${box.text}</text>`,
    box.detail &&
      svg`<text class="gp-graph-call" x="${centre}" y="${middle + 10}">${box.detail}</text>`,
    box.order && drawOrder(box.order, frame),
    box.culprit &&
      svg`<g class="gp-graph-culprit" transform="translate(${left + 2} ${top})"><circle r="8"/><text>!</text></g>`,
  ]}</g>`;
}

function drawLanes({ columns }: Diagram, layout: Layout): Html[] {
  return columns.map(({ thread, name, boxes }, index) => {
    const { left, right } = layout.columns[index];
    const [first, last] = [boxes[0], boxes.at(-1)!].map((box) => layout.frames.get(box)!);
    const width = right - left + 2 * LANE_PADDING;
    return svg`<g class="gp-graph-lane ${threadClass(thread)}">${[
      svg`<rect x="${left - LANE_PADDING}" width="${width}" height="${layout.height}" rx="9"/>`,
      svg`<text x="${first.centre}" y="${HEADER_HEIGHT / 2 + 2}">${name}</text>`,
      svg`<path d="M${first.centre} ${first.middle}V${last.middle}"/>`,
    ]}</g>`;
  });
}

function drawLegend({ arrows }: Diagram, top: number, width: number): [Html[], number] {
  const kinds = Object.entries(ARROW_MEANINGS).filter(([kind]) =>
    arrows.some((arrow) => arrow.kind === kind),
  );
  const spot = { x: 2, y: top };
  const entries = kinds.map(([kind, meaning]) => {
    const room = 48 + (kind.length + meaning.length) * 6.2;
    if (spot.x > 2 && spot.x + room > width) Object.assign(spot, { x: 2, y: spot.y + LEGEND_ROW });
    const entry = svg`<g class="gp-graph-key gp-graph-arrow gp-graph-arrow-${kind}" transform="translate(${at(spot)})">${[
      svg`<path class="gp-graph-line" d="M0 0H20"/>`,
      head({ x: 28, y: 0 }, 0),
      svg`<text x="33"><tspan class="gp-graph-key-name">${kind}</tspan> ${meaning}</text>`,
    ]}</g>`;
    spot.x += room;
    return entry;
  });
  return [entries, kinds.length > 0 ? spot.y + LEGEND_ROW / 2 : top - LEGEND_ROW / 2];
}

export function drawDiagram(diagram: Diagram, description: string): Html {
  const { layout, routes } = arrange(diagram);
  const hasCycle = diagram.arrows.some(({ step }) => step !== undefined);
  const width = Math.max(layout.width, 240);
  const [legend, height] = drawLegend(diagram, layout.height + 18, width);
  const boxes = diagram.columns.map(({ thread, boxes }) => {
    const drawn = boxes.map((box) => drawBox(box, layout.frames.get(box)!));
    return svg`<g class="${threadClass(thread)}">${drawn}</g>`;
  });
  return svg`<svg class="gp-execution" role="img" aria-label="${description}" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" style="min-width: ${Math.round(width * SMALLEST_SCALE)}px">${[
    drawLanes(diagram, layout),
    routes.toReversed().map((route) => drawLine(route, hasCycle)),
    boxes,
    routes.map((route) => drawLabel(route, hasCycle)),
    legend,
  ]}</svg>`;
}

/** Lookups a second against the number of threads, a line for each kind of lock. */
import { scaleLinear, scalePoint } from 'd3-scale';
import { figure } from '../panel/figure.ts';
import { html, svg, threadClass, type Html } from '../panel/html.ts';
import { counted, rounded } from '../panel/format.ts';

export interface Series {
  name: string;
  /** Millions of lookups a second, for each number of threads. */
  rates: number[];
}

const MARGIN = { top: 32, right: 72, bottom: 44, left: 36 };
const [HEIGHT, MAX_WIDTH, LABEL_HEIGHT] = [300, 640, 15];
const DASHES = ['none', '7 3', '2 3', '9 3 2 3'];

/** Moves labels up, as little as will keep them from overlapping. */
function spread(wanted: number[]): number[] {
  const placed = [...wanted];
  let limit = Infinity;
  for (const index of [...wanted.keys()].sort((a, b) => wanted[b] - wanted[a])) {
    placed[index] = Math.min(wanted[index], limit);
    limit = placed[index] - LABEL_HEIGHT;
  }
  return placed;
}

function rateTable(threads: number[], series: Series[]): Html {
  const rows = threads.map(
    (count, row) =>
      html`<tr>
        <th scope="row">${count}</th>
        ${series.map(({ rates }) => html`<td class="gp-number">${rounded(rates[row])}</td>`)}
      </tr>`,
  );
  return html`<table class="gp-table">
    <thead>
      <tr>
        <th scope="col">Threads</th>
        ${series.map(({ name }) => html`<th scope="col" class="gp-number">${name}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`;
}

export function scalingPlot(
  threads: number[],
  series: Series[],
  cores: number,
  room: number,
): Html {
  const width = Math.min(room, MAX_WIDTH);
  const [right, floor] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const x = scalePoint(threads, [MARGIN.left + 8, right]);
  const fastest = Math.max(...series.flatMap(({ rates }) => rates));
  const y = scaleLinear([0, fastest], [floor, MARGIN.top]).nice(5);
  const labelHeights = spread(series.map(({ rates }) => y(rates.at(-1)!)));

  const grid = y.ticks(5).map(
    (tick) => svg`<path class="gp-plot-grid" d="M${MARGIN.left} ${y(tick)}H${right}" />
      <text class="gp-chart-note" x="${MARGIN.left - 6}" y="${y(tick) + 4}" text-anchor="end">${tick}</text>`,
  );
  const ticks = threads.map(
    (count) =>
      svg`<text class="gp-chart-note" x="${x(count)}" y="${floor + 18}" text-anchor="middle">${count}</text>`,
  );
  const lines = series.map(({ name, rates }, index) => {
    const points = rates.map((rate, at) => [x(threads[at])!, y(rate)]);
    return svg`<g class="gp-plot-series ${threadClass(index)}">
      <polyline points="${points.join(' ')}" stroke-dasharray="${DASHES[index]}" />
      ${points.map(([cx, cy]) => svg`<circle cx="${cx}" cy="${cy}" r="3" />`)}
      <text x="${right + 10}" y="${labelHeights[index] + 4}">${name}</text>
    </g>`;
  });

  const title = 'Millions of lookups a second, in all';
  const picture = svg`<svg class="gp-chart" role="img" aria-label="${title}" viewBox="0 0 ${width} ${HEIGHT}" width="${width}" height="${HEIGHT}">
    <text class="gp-chart-title" y="15">${title}</text>
    ${grid}${ticks}${lines}
    <text class="gp-chart-note" x="${(MARGIN.left + right) / 2}" y="${HEIGHT - 6}" text-anchor="middle">threads</text>
  </svg>`;
  const caption =
    `Your browser reports ${counted(cores, 'core')}. Beyond that, threads take turns, and the holder ` +
    'of a spinlock can be left without a CPU, which the kernel does not allow.';
  return figure({ name: 'lookups', caption, picture, text: rateTable(threads, series) });
}

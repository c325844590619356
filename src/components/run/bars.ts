/** A bar chart whose labels sit above the bars, so that it fits a phone. */
import { figure } from '../panel/figure.ts';
import { html, svg, type Html } from '../panel/html.ts';

export interface Bar {
  label: string;
  value: number;
  /** The value in words. */
  text: string;
  /** The bar that the chart is about. Say why in its label too. */
  marked?: boolean;
}

export interface BarChart {
  name: string;
  title: string;
  caption: string;
  bars: Bar[];
  width: number;
  /** The value of a full bar, where charts share a scale. */
  full?: number;
}

const [TITLE_HEIGHT, ROW_HEIGHT, BAR_HEIGHT] = [26, 40, 12];
const MAX_WIDTH = 640;
/** So that a rare outcome is not mistaken for one that never happened. */
const LEAST_VISIBLE = 2;

export function barChart({ name, title, caption, bars, full, ...size }: BarChart): Html {
  const width = Math.min(size.width, MAX_WIDTH);
  const height = TITLE_HEIGHT + bars.length * ROW_HEIGHT;
  const most = full ?? Math.max(...bars.map((bar) => bar.value));

  const rows = bars.map(({ label, value, text, marked }, row) => {
    const length = value > 0 ? Math.max(LEAST_VISIBLE, (width * value) / most) : 0;
    return svg`<g class="gp-bar ${marked && 'is-marked'}" transform="translate(0 ${TITLE_HEIGHT + row * ROW_HEIGHT})">
      <text y="13">${label}</text>
      <text x="${width}" y="13" text-anchor="end">${text}</text>
      <rect class="gp-bar-track" y="19" width="${width}" height="${BAR_HEIGHT}" rx="2" />
      <rect class="gp-bar-fill" y="19" width="${length}" height="${BAR_HEIGHT}" rx="2" />
    </g>`;
  });
  const picture = svg`<svg class="gp-chart" role="img" aria-label="${title}" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
    <text class="gp-chart-title" y="15">${title}</text>${rows}
  </svg>`;
  const text = html`<ul>
    ${bars.map((bar) => html`<li>${bar.label}: ${bar.text}</li>`)}
  </ul>`;
  return figure({ name, caption, picture, text });
}

/** A lane for each thread: its read sections and locks, and the grace periods and frees. */
import { SAMPLE_POINTS } from '../../lib/engines/threads/timeline.ts';
import type { RunReport, TimelineEvent } from '../../lib/engines/threads/types.ts';
import { figure } from '../panel/figure.ts';
import { html, svg, threadClass, type Html } from '../panel/html.ts';

type Kind = TimelineEvent['kind'];

const [LABEL_WIDTH, LANE_HEIGHT, BAR_HEIGHT, LEGEND_HEIGHT] = [94, 28, 14, 34];
const LEAST_WIDTH = 660;

const LEGEND: Record<Kind, string> = {
  read: 'reading',
  write: 'holds a lock',
  grace: 'grace period',
  queued: 'call_rcu()',
  free: 'kfree()',
};

const STORY: Record<Kind, [begins: string, ends?: string]> = {
  read: ['begins reading', 'stops reading'],
  write: ['takes a lock', 'releases the lock'],
  grace: ['begins a grace period', 'ends the grace period'],
  queued: ['calls call_rcu()'],
  free: ['frees an object'],
};

/** Each kind has a shape of its own, drawn about the line y = 0. */
function glyph(kind: Kind, from: number, to: number): Html {
  if (kind === 'queued') return svg`<circle class="gp-run-queued" cx="${from}" r="3.5" />`;
  if (kind === 'free')
    return svg`<path class="gp-run-free" d="M${from - 3.5} -3.5l7 7m0 -7l-7 7" />`;
  if (kind === 'grace')
    return svg`<path class="gp-run-grace" d="M${from} -6v12m0 -6H${to}m0 -6v12" />`;
  const width = Math.max(to - from, 2);
  return svg`<rect class="gp-run-${kind}" x="${from}" y="${-BAR_HEIGHT / 2}" width="${width}" height="${BAR_HEIGHT}" rx="2" />`;
}

function legend(kinds: Kind[], y: number): Html[] {
  return kinds.map(
    (
      kind,
      index,
    ) => svg`<g class="${threadClass(0)}" transform="translate(${LABEL_WIDTH + index * 118} ${y})">
      ${glyph(kind, kind === 'queued' || kind === 'free' ? 12 : 0, 18)}
      <text class="gp-chart-note" x="24" y="4">${LEGEND[kind]}</text>
    </g>`,
  );
}

function story({ timeline, threads }: RunReport): Html {
  const moments = timeline.flatMap(({ thread, kind, start, end }) =>
    STORY[kind].map((deed, edge) => ({
      at: edge === 0 ? start : end,
      text: `${threads[thread]} ${deed}`,
    })),
  );
  const inSample = moments
    .filter(({ at }) => at >= 1 && at <= SAMPLE_POINTS)
    .sort((a, b) => a.at - b.at);
  return html`<ol>
    ${inSample.map(({ text }) => html`<li>${text}</li>`)}
  </ol>`;
}

export function timelineFigure(report: RunReport, available: number): Html {
  const { timeline, threads } = report;
  const width = Math.max(available, LEAST_WIDTH);
  const lanesHeight = threads.length * LANE_HEIGHT;
  const height = lanesHeight + LEGEND_HEIGHT;
  const x = (at: number): number =>
    Math.round(10 * (LABEL_WIDTH + (at * (width - LABEL_WIDTH - 4)) / (SAMPLE_POINTS + 1))) / 10;

  const bands = timeline
    .filter(({ kind }) => kind === 'grace')
    .map(
      ({ start, end }) =>
        svg`<rect class="gp-run-band" x="${x(start)}" width="${x(end) - x(start)}" height="${lanesHeight}" />`,
    );
  const lanes = threads.map((name, thread) => {
    const own = timeline.filter((event) => event.thread === thread);
    return svg`<g class="${threadClass(thread)}" transform="translate(0 ${(thread + 0.5) * LANE_HEIGHT})">
      <text class="gp-run-name" y="4">${name.length > 11 ? `${name.slice(0, 10)}…` : name}</text>
      <path class="gp-run-lane" d="M${LABEL_WIDTH} 0H${width}" />
      ${own.map(({ kind, start, end }) => glyph(kind, x(start), x(end)))}
    </g>`;
  });
  const kinds = (Object.keys(LEGEND) as Kind[]).filter((kind) =>
    timeline.some((event) => event.kind === kind),
  );

  const rule = kinds.includes('grace')
    ? ' Readers that were inside when a shaded grace period began have all left before it ends.'
    : '';
  return figure({
    name: 'timeline',
    caption: `A sample of this run, in slow motion. Events are in their true order, evenly spaced.${rule}`,
    picture: svg`<svg class="gp-chart" role="img" aria-label="A timeline of the threads" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
      ${bands}${lanes}${legend(kinds, lanesHeight + LEGEND_HEIGHT / 2 + 2)}
    </svg>`,
    text: story(report),
  });
}

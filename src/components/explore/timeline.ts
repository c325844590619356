/** The whole schedule at a glance: a lane for each actor, and a dot for each step. */
import { figure } from '../panel/figure.ts';
import { html, svg, threadClass, type Content, type Html } from '../panel/html.ts';
import { clip, picture } from './drawing.ts';
import { spansOf, type Span } from './spans.ts';
import { culpritAt, type Story } from './story.ts';

/** For the build, which cannot measure the page. */
const USUAL_WIDTH = 840;
const LONGEST_NAME = 18;
const LANE = 36;
const LOCK_ROW = 15;

/** Where the lanes begin, and how far apart the steps are. */
function scaleOf({ beats, players }: Story, width: number): { left: number; pitch: number } {
  const longest = Math.max(8, ...[...players.values()].map(({ name }) => name.length));
  const left = Math.min(longest, LONGEST_NAME) * 7.5 + 8;
  const fit = Math.floor((width - left - 16) / (Math.max(beats.length, 4) + 1));
  return { left, pitch: Math.max(8, Math.min(56, fit)) };
}

/** Where the cursor stands after this many beats. */
export function cursorX(story: Story, at: number, width: number): number {
  const { left, pitch } = scaleOf(story, width);
  return left + (at + 0.5) * pitch;
}

export function timelineFigure(story: Story, at: number, width = USUAL_WIDTH): Html {
  const { beats } = story;
  const { left, pitch } = scaleOf(story, width);
  const xOf = (beat: number): number => left + beat * pitch;
  const right = xOf(Math.max(beats.length, 4) + 1);
  const spans = spansOf(story);
  const players = [...story.players.values()].filter(
    ({ id, kind }) =>
      kind === 'thread' ||
      beats.some(({ player }) => player.id === id) ||
      spans.some(({ actor }) => actor === id),
  );

  let height = 2;
  const middles = new Map<number, number>();
  const lanes = players.map(({ id, name, colour }) => {
    const own = spans.filter(({ actor }) => actor === id);
    const locks = [...new Set(own.filter(({ kind }) => kind === 'lock').map(({ label }) => label))];
    const y = height + 23;
    middles.set(id, y);
    height += LANE + locks.length * LOCK_ROW;
    const bars = own.map((span) => {
      const [from, to] = [xOf(span.from), span.to === null ? right : xOf(span.to)];
      if (span.kind !== 'lock') return drawSpan(span, from, to, y);
      return drawLock(span, from, to, y + 17 + locks.indexOf(span.label) * LOCK_ROW);
    });
    return svg`<g class="gp-lane ${threadClass(colour)}">
      <text class="gp-lane-name" x="2" y="${y + 4}">${clip(name, LONGEST_NAME)}</text>
      <path class="gp-rule" d="M${left} ${y}H${right}" />${bars}
    </g>`;
  });

  const points = beats.map(({ player }, index) => [xOf(index + 1), middles.get(player.id)!]);
  const route = points.map(([x, y], index) => `${index === 0 ? 'M' : 'L'}${x} ${y}`).join('');
  const dots = points.map(([x, y], index) => drawBeat(story, index + 1, x, y));
  const targets = beats.map(
    ({ player, text }, index) =>
      svg`<rect class="gp-target" data-seek="${index + 1}" x="${xOf(index + 0.5)}" y="0"
        width="${pitch}" height="${height}"><title>${index + 1}. ${player.name} ${text}</title></rect>`,
  );
  const body = svg`${lanes}<path class="gp-route" d="${route}" />${dots}
    <g class="gp-cursor" transform="translate(${cursorX(story, at, width)} 0)">
      <rect width="${right}" height="${height}" /><path d="M0 0V${height}" />
    </g>${targets}`;
  return figure({
    name: 'schedule',
    caption: 'Time runs to the right, and each dot is a step.',
    picture: picture('The schedule, with a lane for each thread', right + 16, height, body),
    text: html`<ul>
      <li>The steps are listed below, in order.</li>
      ${spans.map((span) => html`<li>${describeSpan(story, span)}</li>`)}
    </ul>`,
  });
}

function drawSpan({ kind, label }: Span, from: number, to: number, y: number): Html {
  return svg`<rect class="gp-span is-${kind}" x="${from - 8}" y="${y - 8}" rx="8"
      width="${to - from + 16}" height="16" />
    ${to - from > 44 && svg`<text class="gp-span-label" x="${from - 4}" y="${y - 12}">${label}</text>`}`;
}

function drawLock({ label }: Span, from: number, to: number, y: number): Html {
  const name = clip(label, Math.floor((to - from - 2) / 6));
  return svg`<path class="gp-held" d="M${from} ${y - 7}v12H${to}v-12" />
    ${name.length > 2 && svg`<text class="gp-span-label" x="${from + 4}" y="${y + 1}">${name}</text>`}`;
}

function drawBeat(story: Story, at: number, x: number, y: number): Html {
  const caption = (text: string): Html =>
    svg`<text class="gp-milestone" x="${x}" y="${y - 12}">${text}</text>`;
  const { milestone } = story.beats[at - 1];
  let mark: Content = svg`<circle cx="${x}" cy="${y}" r="4" />`;
  if (culpritAt(story, at) !== null) {
    mark = svg`<path class="gp-cross" d="M${x - 5} ${y - 5}l10 10m0 -10l-10 10" />`;
  } else if (milestone) {
    mark = svg`<path d="M${x} ${y - 6}l6 6l-6 6l-6 -6z" />${caption(milestone.event)}`;
  }
  return svg`<g class="gp-beat ${threadClass(story.beats[at - 1].player.colour)}">${mark}</g>`;
}

function describeSpan({ players }: Story, { actor, kind, label, from, to }: Span): string {
  const states = {
    read: 'is in a read section',
    grace: 'waits for a grace period',
    interrupted: 'is interrupted',
    lock: `holds ${label}`,
  };
  const end = to === null ? 'the end' : `step ${to}`;
  return `${players.get(actor)!.name} ${states[kind]} from step ${from} to ${end}.`;
}

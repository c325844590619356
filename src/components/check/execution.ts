/** One execution as a figure: the graph, and the same facts as text. */
import type { Cycle, Witness } from '../../lib/engines/model/types.ts';
import { figure } from '../panel/figure.ts';
import { html, lineLink, type Content, type Html } from '../panel/html.ts';
import { diagramOf, NOTABLE_ORDERS } from './graph/diagram.ts';
import { ARROW_MEANINGS, drawDiagram } from './graph/draw.ts';

export interface ExecutionFigure {
  name: string;
  /** What the picture is of, for those who cannot see it. */
  description: string;
  caption: Content;
  witness: Witness;
  cycle?: Cycle;
  isRace?: boolean;
}

function eventName({ events, threads }: Witness, id: number): string {
  const { thread, label, location, value } = events[id];
  return thread === null ? `the initial ${location} = ${value}` : `${threads[thread]}’s ${label}`;
}

function asText(witness: Witness): Html {
  const threads = witness.threads.map((name, thread) => {
    const events = witness.events
      .filter((event) => event.thread === thread)
      .map(({ id, label, order, place }) => {
        const ordering = NOTABLE_ORDERS.includes(order) && ` (${order})`;
        const fault = witness.culprits.includes(id) && ', at fault';
        return html`<li>${label}${ordering}${place && `, line ${place.line}`}${fault}</li>`;
      });
    return (
      events.length > 0 &&
      html`<b>${name}</b>
        <ol>
          ${events}
        </ol>`
    );
  });
  const relations = witness.edges.map(({ from, to, kind }) => {
    const [first, second] = [eventName(witness, from), eventName(witness, to)];
    return html`<li>${kind}: ${first} ${ARROW_MEANINGS[kind]} ${second}</li>`;
  });
  return html`${threads}<b>Relations</b>
    <ul>
      ${relations}
    </ul>`;
}

/** Beyond this a graph is no help, and drawing it would hold up the page. */
const MOST_EVENTS_DRAWN = 400;

export function executionFigure(options: ExecutionFigure): Html {
  const { name, description, caption, witness, cycle = null, isRace = false } = options;
  if (witness.events.length > MOST_EVENTS_DRAWN) {
    return html`<details class="gp-figure-text">
      <summary>The execution has ${witness.events.length} events, too many to draw</summary>
      ${asText(witness)}
    </details>`;
  }
  const picture = drawDiagram(diagramOf(witness, cycle, isRace), description);
  return figure({ name, caption, picture, text: asText(witness) });
}

/** The cycle's steps, numbered as in the graph. */
export function cycleSteps({ events }: Witness, { steps }: Cycle): Html {
  const items = steps.map(({ from, reason }) => {
    const { place } = events[from];
    return html`<li ${place && lineLink(place)}>${reason.replaceAll(' = ', '\u00a0=\u00a0')}</li>`;
  });
  return html`<ol class="gp-cycle-steps">
    ${items}
  </ol>`;
}

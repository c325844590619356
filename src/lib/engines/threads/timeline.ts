/** Turns the points that workers mark during a sample into intervals. */
import type { TimelinePoint } from './protocol.ts';
import type { TimelineEvent } from './types.ts';

/** How many points make one sample. */
export const SAMPLE_POINTS = 120;

/** An interval that was open when the sample began or ended runs off that edge. */
export function intervalsOf(
  points: TimelinePoint[],
  thread: number,
  first: number,
): TimelineEvent[] {
  const events: TimelineEvent[] = [];
  const open: TimelineEvent[] = [];
  for (const { ticket, kind, edge, object } of points) {
    const at = ticket - first + 1;
    if (at < 1 || at > SAMPLE_POINTS) continue;
    if (edge === 'instant') events.push({ thread, kind, start: at, end: at, object });
    else if (edge === 'begin') {
      const event = { thread, kind, start: at, end: SAMPLE_POINTS + 1 };
      open.push(event);
      events.push(event);
    } else {
      const index = open.findLastIndex((event) => event.kind === kind);
      if (index >= 0) open.splice(index, 1)[0].end = at;
      else events.push({ thread, kind, start: 0, end: at });
    }
  }
  return events;
}

/** Chooses what of an execution to draw: its events as boxes, and its relations as arrows. */
import type { Cycle, CycleStep, Witness, WitnessEvent } from '../../../lib/engines/model/types.ts';
import type { Place } from '../../../lib/program/program.ts';

export interface Box {
  thread: number;
  /** A `bar` is a barrier or a section's edge, and a `fold` stands for events that are left out. */
  shape: 'access' | 'bar' | 'fold';
  verb: string;
  text: string;
  detail: string;
  /** Any order but the ordinary one: `release`, `acquire`, `full`, `plain`. */
  order: string | null;
  place: Place | null;
  culprit: boolean;
}

export interface Arrow {
  from: Box;
  to: Box;
  kind: CycleStep['kind'] | 'race';
  /** Its place in the cycle, counted from 1. */
  step?: number;
}

export interface Diagram {
  /** Each thread that has something to show, with its boxes in program order. */
  columns: { thread: number; name: string; boxes: Box[] }[];
  arrows: Arrow[];
}

/** Past this many boxes, those that no arrow touches are folded away. */
const FOLD_ABOVE = 18;
const DEPENDENCIES = ['addr', 'data', 'ctrl'];
const NOTABLE_ORDERS = ['release', 'acquire', 'full', 'plain'];

function boxOf(witness: Witness, event: WitnessEvent, write?: WitnessEvent): Box {
  const { kind, location, value, label, call, place } = event;
  const orders = [event.order, write?.order ?? ''];
  const box: Box = {
    thread: event.thread!,
    shape: 'access',
    verb: '',
    text: label,
    detail: call ? `${call}()` : place ? `line ${place.line}` : '',
    order: NOTABLE_ORDERS.find((order) => orders.includes(order)) ?? null,
    place,
    culprit: witness.culprits.some((id) => id === event.id || id === write?.id),
  };
  if (kind === 'lock' || kind === 'unlock' || kind === 'free') {
    return { ...box, verb: kind, text: location ?? '', order: null };
  }
  if (write) return { ...box, text: `${location}: ${value} → ${write.value}` };
  if ((kind === 'read' || kind === 'write') && location !== null) {
    return { ...box, verb: kind, text: `${location} = ${value}` };
  }
  return { ...box, shape: 'bar', detail: '', order: null };
}

/** The two halves of an atomic operation share a box. Initial values get none. */
function boxesByEvent(witness: Witness): Map<number, Box> {
  const boxes = new Map<number, Box>();
  for (const event of witness.events) {
    if (event.thread === null || boxes.has(event.id)) continue;
    const rmw = witness.edges.find(({ kind, from }) => kind === 'rmw' && from === event.id);
    const box = boxOf(witness, event, rmw && witness.events[rmw.to]);
    boxes.set(event.id, box);
    if (rmw) boxes.set(rmw.to, box);
  }
  return boxes;
}

function arrowsOf(witness: Witness, cycle: Cycle | null, boxes: Map<number, Box>): Arrow[] {
  const arrows: Arrow[] = [];
  cycle?.steps.forEach((step, index) => {
    const [from, to] = [boxes.get(step.from), boxes.get(step.to)];
    if (from && to) arrows.push({ from, to, kind: step.kind, step: index + 1 });
  });

  // rf comes first: a write that reads its predecessor needs no co arrow as well.
  const edges = witness.edges.toSorted((a, b) => Number(b.kind === 'rf') - Number(a.kind === 'rf'));
  for (const edge of edges) {
    const [from, to] = [boxes.get(edge.from), boxes.get(edge.to)];
    if (!from || !to || from === to) continue;
    if (arrows.some((arrow) => arrow.from === from && arrow.to === to)) continue;
    const isDependency = DEPENDENCIES.includes(edge.kind);
    // Within a thread, rf, co and fr only repeat program order.
    if (from.thread === to.thread && (!isDependency || cycle)) continue;
    // The first store under a branch makes the point for all of them.
    const isRepeat = arrows.some((arrow) => arrow.from === from && arrow.kind === edge.kind);
    if (!(isDependency && isRepeat)) arrows.push({ from, to, kind: edge.kind });
  }
  return arrows;
}

function fold(boxes: Box[], keeps: (box: Box) => boolean): Box[] {
  const runs: Box[][] = [];
  for (const box of boxes) {
    const last = runs.at(-1);
    if (last && !keeps(box) && !keeps(last[0])) last.push(box);
    else runs.push([box]);
  }
  return runs.map((run) => {
    if (run.length === 1) return run[0];
    const text = `${run.length} more accesses`;
    return { ...run[0], shape: 'fold', verb: '', text, detail: '', order: null, place: null };
  });
}

/** With `isRace`, the two culprits are joined by an arrow of their own. */
export function diagramOf(witness: Witness, cycle: Cycle | null, isRace: boolean): Diagram {
  const byEvent = boxesByEvent(witness);
  let arrows = arrowsOf(witness, cycle, byEvent);
  const all = [...new Set(byEvent.values())];

  const [first, second] = all.filter((box) => box.culprit);
  if (isRace && second) {
    const joinsCulprits = ({ from, to }: Arrow): boolean => from.culprit && to.culprit;
    arrows = arrows.filter((arrow) => !joinsCulprits(arrow));
    arrows.push({ from: first, to: second, kind: 'race' });
  }

  const touched = new Set(arrows.flatMap(({ from, to }) => [from, to]));
  const keeps = (box: Box): boolean =>
    all.length <= FOLD_ABOVE || touched.has(box) || box.culprit || box.shape === 'bar';
  const columns = witness.threads.map((name, thread) => {
    const own = all.filter((box) => box.thread === thread);
    return { thread, name, boxes: fold(own, keeps) };
  });
  return { columns: columns.filter(({ boxes }) => boxes.length > 0), arrows };
}

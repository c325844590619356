/** Finds real writes for the reads that were promised a value. */
import { NONE, PROMISED, type Execution } from '../execution.ts';
import { PAIRED, WRITE } from '../tags.ts';
import type { World } from './world.ts';

/** Only a write newer than the read can keep its promise: older ones were tried in their turn. */
function canSupply(execution: Execution, write: number, read: number): boolean {
  const isOwnHalf = write === read + 1 && execution.is(write, PAIRED);
  return write > read && !isOwnHalf && execution.value[write] === execution.value[read];
}

export function canKeepPromises(world: World, isCoherent: boolean): boolean {
  const { execution } = world;
  return world.promises.every((read) => {
    const { address, writes } = execution.location[read]!;
    const reader = isCoherent ? world.threads[execution.thread[read]] : null;
    return (
      writes.some((write) => canSupply(execution, write, read)) ||
      world.expectsWrite(address, reader)
    );
  });
}

/** Calls `visit` with each way to keep every promise from number `index` on. */
export function keepPromises(
  world: World,
  isCoherent: boolean,
  visit: () => void,
  index = 0,
): void {
  const { execution, promises } = world;
  if (index === promises.length) return visit();
  const read = promises[index];
  for (const write of execution.location[read]!.writes) {
    if (!canSupply(execution, write, read)) continue;
    execution.source[read] = write;
    if (!isCoherent || fitsCoherence(execution, read)) {
      keepPromises(world, isCoherent, visit, index + 1);
    }
  }
  execution.source[read] = PROMISED;
}

function fitsCoherence(execution: Execution, read: number): boolean {
  const rank = execution.rankSeen(read);
  const next = read + 1;
  if (next < execution.size && execution.is(next, PAIRED) && execution.rank[next] !== rank + 1) {
    return false;
  }
  for (let at = execution.last[execution.thread[read]]; at !== NONE; at = execution.previous[at]) {
    if (execution.location[at] !== execution.location[read]) continue;
    if (at === read || execution.source[at] === PROMISED) continue;
    const other = execution.rankSeen(at);
    const fits = at < read ? other <= rank : other >= rank + Number(execution.is(at, WRITE));
    if (!fits) return false;
  }
  return true;
}

/**
 * A tasklet never overlaps itself
 * @run ok
 * @explore ok
 */
import {
  global,
  int,
  observe,
  scenario,
  tasklet_schedule,
  tasklet_setup,
  tasklet_struct,
} from 'graceperiod/kernel';

// #region listing
const flusher = global(tasklet_struct);
const flushes = global(int);

function flush(): void {
  flushes.value++; // No lock.
}
// #endregion

// #region scenario
export default scenario({
  setup: () => tasklet_setup(flusher, flush),
  threads: {
    left: () => tasklet_schedule(flusher),
    right: () => tasklet_schedule(flusher),
  },
  teardown: () => observe('flushes', flushes.value),
});
// #endregion

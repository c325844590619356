/**
 * Two increments, and one of them lost
 * @explore data-race
 * @allowed explore
 */
import { global, int, observe, scenario } from 'graceperiod/kernel';

// #region listing
const very_important_count = global(int, 5);

function increment(): void {
  very_important_count.value++;
}
// #endregion

// #region scenario
export default scenario({
  threads: { thread_a: increment, thread_b: increment },
  teardown: () => observe('total', very_important_count.value),
  exists: ({ total }) => total !== 7,
});
// #endregion

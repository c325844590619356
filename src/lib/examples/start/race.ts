/**
 * Two threads count one visitor each
 * @explore assertion
 */
import { assert, global, int, READ_ONCE, scenario, WRITE_ONCE } from 'graceperiod/kernel';

const visitors = global(int);

function visit(): void {
  const seen = READ_ONCE(visitors);
  WRITE_ONCE(visitors, seen + 1);
}

export default scenario({
  threads: { first: visit, second: visit },
  teardown: () => assert(visitors.value === 2, 'Two visitors came, but only one was counted.'),
});

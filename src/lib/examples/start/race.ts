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

function teardown(): void {
  assert(visitors.value === 2, 'A visit was lost.');
}

export default scenario({
  threads: { first: visit, second: visit },
  teardown,
});

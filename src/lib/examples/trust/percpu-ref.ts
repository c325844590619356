/**
 * Our percpu_ref releases once, and only when nobody holds it
 * @explore ok
 */
import {
  assert,
  atomic_inc_return,
  atomic_read,
  atomic_set,
  atomic_t,
  GFP_KERNEL,
  global,
  percpu_ref,
  percpu_ref_exit,
  percpu_ref_init,
  percpu_ref_kill_and_confirm,
  percpu_ref_put,
  percpu_ref_tryget_live,
  scenario,
} from 'graceperiod/kernel';

const ref = global(percpu_ref);
const releases = global(atomic_t);
const confirmed = global(atomic_t);

function release(): void {
  assert(atomic_inc_return(releases) === 1, 'It is released twice.');
}

function confirm(): void {
  atomic_set(confirmed, 1);
}

function user(): void {
  const was_confirmed = atomic_read(confirmed);
  if (!percpu_ref_tryget_live(ref)) return;
  assert(!was_confirmed, 'A get succeeds after the kill is confirmed.');
  assert(atomic_read(releases) === 0, 'It is released while held.');
  percpu_ref_put(ref);
}

function killer(): void {
  percpu_ref_kill_and_confirm(ref, confirm);
}

function teardown(): void {
  assert(atomic_read(releases) === 1, 'It is never released.');
  percpu_ref_exit(ref);
}

export default scenario({
  setup: () => percpu_ref_init(ref, release, 0, GFP_KERNEL),
  threads: { user, killer },
  teardown,
  primitives: 'library',
});

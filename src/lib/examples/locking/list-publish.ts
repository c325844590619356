/**
 * Adding to a list with no barrier
 * @explore ok
 * @forbidden explore sc tso
 * @allowed lkmm
 */
import {
  global,
  observe,
  pointer,
  READ_ONCE,
  scenario,
  struct,
  WRITE_ONCE,
  type Cell,
  type Type,
} from 'graceperiod/kernel';

interface Link {
  readonly next: Cell<Link | null>;
}
const Link: Type<Link> = struct({ next: pointer(() => Link) });

const head = global(Link);
const fresh = global(Link);
const last = global(Link);

// #region listing
function writer(): void {
  WRITE_ONCE(fresh.next, last);
  WRITE_ONCE(head.next, fresh);
}

function reader(): void {
  const first = READ_ONCE(head.next)!;
  observe('cut_off', READ_ONCE(first.next) === null);
}
// #endregion

function setup(): void {
  WRITE_ONCE(head.next, last);
  WRITE_ONCE(last.next, head);
}

export default scenario({
  setup,
  threads: { writer, reader },
  exists: ({ cut_off }) => cut_off === 1,
});

/** Uses each part of the subset once. It is run both as it stands and compiled. */
import {
  array,
  callback,
  container_of,
  GFP_KERNEL,
  global,
  int,
  kfree,
  kmalloc,
  local,
  observe,
  pointer,
  scenario,
  struct,
  text,
  type Instance,
  type Local,
} from 'graceperiod/kernel';

const Point = struct({ x: int, y: int });
const Shape = struct({ label: text, corners: array(Point, 3) });
type Point = Instance<typeof Point>;

const numbers = global(array(int, 10));
const start = global(int, 5);
const favourite = global(pointer(() => Point));
const hook = global(callback<(n: number) => number>(() => int));

const twice = (n: number) => n * 2;
const negated = (n: number) => -n;

function* upTo(limit: number) {
  for (let n = 0; n < limit; n++) yield n;
}

function sign(n: number) {
  if (n < 0) return -1;
  return n > 0 ? 1 : 0;
}

function bump(total: Local<number>, by = 1) {
  total.value += by;
}

function classify(n: number) {
  let trail = 0;
  switch (n) {
    case 1:
      trail += 1;
    // falls through
    case 2:
      trail += 10;
      break;
    default:
      trail += 100;
    // falls through
    case 3:
      trail += 1000;
  }
  return trail;
}

function firstSquareOver(limit: number) {
  for (const n of upTo(100)) {
    if (n % 2 === 1) continue;
    if (n * n > limit) return n;
  }
  return -1;
}

function control() {
  const five = start.value;
  observe('sign', sign(five) * 100 + sign(-five) * 10 + sign(five - 5));
  for (const n of [1, 2, 3, 4]) observe(`switch ${n}`, classify(five - 5 + n));
  observe('constant switch', classify(2));
  observe('generator', firstSquareOver(five * 10));

  let pairs = 0;
  outer: for (let a = 0; a < five; a++) {
    let b = 0;
    do {
      if (b > a) continue outer;
      if (a + b > 6) break outer;
      pairs++;
    } while (++b < five);
  }
  observe('labels', pairs);
}

function evaluation() {
  let n = start.value;
  const before = n;
  observe('order', n++ * 100 + n * 10 + --n);
  n += 4;
  observe('copy', before + n);
  observe('and', n && before);
  observe('or', n - 9 || before);
  observe('short circuit', Number((n < 0 && ++n > 0) || n === 9));

  const total = local(0);
  bump(total);
  bump(total, n);
  observe('local', total.value);
}

function arithmetic() {
  const five = start.value;
  observe('division', Math.trunc(-17 / five) * 100 + (-17 % five));
  observe('overflow', Math.trunc((-2147483643 - five) / (4 - five)) | 0);
  observe('wrap', (2 ** 31 - 1 + five) | 0);
  observe('unsigned', -five >>> 0 > 2 ** 31);
  observe('mixed', -five < -five >>> 0);
  observe('not equal', -five === -five >>> 0);
}

function memory() {
  for (const n of upTo(numbers.length)) numbers[n].value = n * n;
  let sum = 0;
  for (const cell of numbers) sum += cell.value;
  observe('array', sum);

  const shape = kmalloc(Shape, GFP_KERNEL);
  shape.label.value = sum > 0 ? 'triangle' : 'nothing';
  observe('text', shape.label.value === 'triangle');
  for (const n of upTo(3)) shape.corners[n].x.value = [4, 9, 2].length + n * (3 - n);
  let rightmost: Point | null = null;
  for (const corner of shape.corners) {
    if (!rightmost || corner.x.value > rightmost.x.value) rightmost = corner;
  }
  favourite.value = rightmost;
  observe('pointers', favourite.value === shape.corners[1]);
  const { y } = favourite.value ?? shape.corners[0];
  observe('container', container_of(y, Point, 'y') === rightmost);
  kfree(shape);

  for (const n of upTo(2)) {
    if (n === 0) hook.value = twice;
    else hook.value = negated;
    sum += hook.value(sum);
    sum += 7;
  }
  observe('callback', sum);
}

export default scenario({
  threads: {
    main() {
      control();
      evaluation();
      arithmetic();
      memory();
    },
  },
});

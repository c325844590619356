import * as k from 'graceperiod/kernel';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { nativeMachine } from '../../src/lib/machine/current.ts';
import { LIST_POISON1, LIST_POISON2, POISON_FREE } from '../../src/lib/machine/vocabulary.ts';

const machine = nativeMachine();
const Item = k.struct({ key: k.int, node: k.list_head, head: k.rcu_head });
const ofKind = (kind: string) => expect.objectContaining({ kind });

function item(key: number) {
  const made = k.kmalloc(Item, k.GFP_KERNEL);
  made.key.value = key;
  return made;
}

function keysOf(list: k.list_head) {
  return [...k.list_for_each_entry(list, Item, 'node')].map((one) => one.key.value);
}

beforeEach(() => void machine.warnings.splice(0));

describe('the slab', () => {
  test('hands out poison, or zeros when asked', () => {
    expect(k.kmalloc(Item, k.GFP_KERNEL).key.value).toBe(POISON_FREE);
    expect(k.kzalloc(Item, k.GFP_KERNEL).key.value).toBe(0);
  });

  test('catches a use after free, a double free and a free of the middle of an object', () => {
    const freed = item(1);
    k.kfree(freed);
    expect(() => freed.key.value).toThrow(ofKind('use-after-free'));
    expect(() => k.kfree(freed)).toThrow(ofKind('double-free'));
    expect(() => k.kfree(item(2).node)).toThrow(ofKind('assertion'));
  });

  test('reuses memory, but not at once', () => {
    const addresses = Array.from({ length: 40_000 }, () => {
      const made = item(1);
      k.kfree(made);
      return k.address_of(made);
    });
    expect(new Set(addresses.slice(0, 10_000)).size).toBe(10_000);
    expect(new Set(addresses).size).toBeLessThan(20_000);
  });
});

describe('lists', () => {
  test('add at either end, move and replace', () => {
    const list = k.LIST_HEAD();
    const [one, two, three, four] = [1, 2, 3, 4].map(item);
    k.list_add(two.node, list);
    k.list_add_rcu(one.node, list);
    k.list_add_tail(three.node, list);
    k.list_add_tail_rcu(four.node, list);
    expect(keysOf(list)).toEqual([1, 2, 3, 4]);
    k.list_move(three.node, list);
    k.list_replace_rcu(two.node, item(5).node);
    expect(keysOf(list)).toEqual([3, 1, 5, 4]);
    for (const each of k.list_for_each_entry_safe(list, Item, 'node')) {
      k.list_del(each.node);
      k.kfree(each);
    }
    expect(k.list_empty(list)).toBe(true);
  });

  test.each([
    ['list_del', () => LIST_POISON1],
    ['list_del_rcu', k.address_of],
  ])('%s leaves the links as the kernel does', (name, nextAfterwards) => {
    const list = k.LIST_HEAD();
    const { node } = item(1);
    k.list_add(node, list);
    k[name](node);
    expect(k.address_of(node.next.value)).toBe(nextAfterwards(list));
    expect(k.address_of(node.prev.value)).toBe(LIST_POISON2);
  });
});

describe('RCU', () => {
  test('a grace period waits for the outermost of nested sections', () => {
    k.rcu_read_lock();
    k.rcu_read_lock();
    k.rcu_read_unlock();
    // With one thread, a wait that nothing can end is reported.
    const wait = vi.spyOn(machine, 'wait').mockImplementationOnce(() => k.rcu_read_unlock());
    k.synchronize_rcu();
    expect(wait).toHaveBeenCalledOnce();
    wait.mockRestore();
  });

  test('callbacks run in order, share one grace period, and are done after rcu_barrier', () => {
    const notes = vi.spyOn(machine, 'note');
    const called: number[] = [];
    for (const key of [1, 2, 3]) {
      k.call_rcu(item(key).head, (head) =>
        called.push(k.container_of(head, Item, 'head').key.value),
      );
    }
    expect(called).toEqual([]);
    k.rcu_barrier();
    expect(called).toEqual([1, 2, 3]);
    expect(notes.mock.calls.filter(([event]) => event === 'grace-end')).toHaveLength(1);
    notes.mockRestore();
  });
});

describe('percpu_ref', () => {
  function create(flags = 0) {
    const [ref, release] = [k.kmalloc(k.percpu_ref, k.GFP_KERNEL), vi.fn()];
    k.percpu_ref_init(ref, release, flags, k.GFP_KERNEL);
    return { ref, release };
  }

  test('is released only after the kill, the grace period and the last put', () => {
    const { ref, release } = create();
    const confirm = vi.fn();
    k.percpu_ref_get(ref);
    k.percpu_ref_kill_and_confirm(ref, confirm);
    expect(confirm).not.toHaveBeenCalled();
    k.rcu_barrier();
    expect(confirm).toHaveBeenCalledOnce();
    expect(k.percpu_ref_tryget_live(ref)).toBe(false);
    expect(k.percpu_ref_tryget(ref)).toBe(true);
    k.percpu_ref_put(ref);
    expect(release).not.toHaveBeenCalled();
    k.percpu_ref_put(ref);
    expect(release).toHaveBeenCalledOnce();
    expect(k.percpu_ref_is_zero(ref)).toBe(true);
    expect(k.percpu_ref_tryget(ref)).toBe(false);
  });

  test('in atomic mode is confirmed and released with no grace period', () => {
    const { ref, release } = create(k.PERCPU_REF_INIT_ATOMIC);
    const confirm = vi.fn();
    k.percpu_ref_kill_and_confirm(ref, confirm);
    expect([confirm, release].map((one) => one.mock.calls.length)).toEqual([1, 1]);
  });

  test('warns of a second kill', () => {
    const { ref } = create(k.PERCPU_REF_INIT_ATOMIC);
    k.percpu_ref_get(ref);
    k.percpu_ref_kill(ref);
    k.percpu_ref_kill(ref);
    expect(machine.warnings).toEqual([
      { kind: 'refcount', message: expect.stringMatching(/twice/) },
    ]);
  });
});

describe('rcuref_t', () => {
  const [SATURATED, DEAD, NOREF, MAXREF] = [0xa0000000 | 0, 0xe0000000 | 0, -1, 0x7fffffff];

  test.each([
    ['rcuref_get', 0, true, 1, 0],
    ['rcuref_get', NOREF, true, 0, 0],
    ['rcuref_get', DEAD, false, DEAD, 0],
    ['rcuref_get', MAXREF, true, SATURATED, 1],
    ['rcuref_put', 1, false, 0, 0],
    ['rcuref_put', 0, true, DEAD, 0],
    ['rcuref_put', DEAD, false, DEAD, 1],
    ['rcuref_put', SATURATED, false, SATURATED, 0],
    ['rcuref_read', 0, 1, 0, 0],
    ['rcuref_read', NOREF, 0, NOREF, 0],
    ['rcuref_is_dead', NOREF, false, NOREF, 0],
    ['rcuref_is_dead', DEAD, true, DEAD, 0],
  ])('%s on the stored value %i', (name, before, returned, after, warnings) => {
    const ref = k.global(k.rcuref_t);
    k.atomic_set(ref.refcnt, before);
    expect(k[name](ref)).toBe(returned);
    expect(k.atomic_read(ref.refcnt)).toBe(after);
    expect(machine.warnings).toHaveLength(warnings);
  });
});

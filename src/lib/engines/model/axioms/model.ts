/** What a memory model is to the engine, and the two rules that all of them share. */
import type { Base } from './base.ts';
import type { Relation } from './relation.ts';

export type RuleName =
  | 'coherence'
  | 'atomicity'
  | 'happens-before'
  | 'propagation'
  | 'rcu'
  | 'plain-coherence'
  | 'sc'
  | 'tso';

export interface BrokenRule {
  name: RuleName;
  /** Relates some event to itself, by a path that the rule forbids. */
  cycles: Relation;
}

export interface Judgement {
  /** Null if the model allows the execution. */
  broken: BrokenRule | null;
  races?: Relation;
}

export type MemoryModel = (base: Base) => Judgement;

export function irreflexive(name: RuleName, cycles: Relation): BrokenRule | null {
  return cycles.loops().length > 0 ? { name, cycles } : null;
}

export function acyclic(name: RuleName, relation: Relation): BrokenRule | null {
  return irreflexive(name, relation.plus());
}

/** Each location on its own behaves as under sequential consistency. */
export function coherence({ po, loc, rf, co, fr }: Base): BrokenRule | null {
  return acyclic('coherence', po.and(loc).named('po-loc').or(rf, co, fr));
}

/** No other thread's write comes between the halves of an atomic operation. */
export function atomicity({ int, co, fr, rmw }: Base): BrokenRule | null {
  const intrusion = fr.except(int).followedBy(co.except(int));
  return irreflexive('atomicity', intrusion.followedBy(rmw.inverse().named('rmw')));
}

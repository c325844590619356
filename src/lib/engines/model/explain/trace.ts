/** Takes a pair of a derived relation apart into the shortest chain of named edges behind it. */
import type { Relation } from '../axioms/relation.ts';

export interface Link {
  from: number;
  to: number;
  name: string;
}

export function shortestCycle(cycles: Relation): Link[] {
  const tracer = new Tracer();
  return shortest(cycles.loops().map((event) => tracer.trace(cycles, event, event)));
}

function shortest(chains: Link[][]): Link[] {
  return chains.reduce((best, chain) => (chain.length < best.length ? chain : best));
}

class Tracer {
  private readonly known = new Map<Relation, Map<number, Link[]>>();

  trace(relation: Relation, from: number, to: number): Link[] {
    if (!this.known.has(relation)) this.known.set(relation, new Map());
    const chains = this.known.get(relation)!;
    const key = from * relation.rows + to;
    if (!chains.has(key)) chains.set(key, this.takeApart(relation, from, to, chains));
    return chains.get(key)!;
  }

  private takeApart(
    relation: Relation,
    from: number,
    to: number,
    chains: Map<number, Link[]>,
  ): Link[] {
    const { origin } = relation;
    switch (origin.op) {
      case 'given':
        throw new Error('A rule is built on a relation that has no name.');
      case 'named':
        return [{ from, to, name: origin.name }];
      case 'subset':
        return this.trace(origin.of, from, to);
      case 'optional':
        return from === to ? [] : this.trace(origin.of, from, to);
      case 'union': {
        const parts = origin.parts.filter((part) => part.has(from, to));
        return shortest(parts.map((part) => this.trace(part, from, to)));
      }
      case 'sequence': {
        const { first, second } = origin;
        const middles = first.successors(from).filter((middle) => second.has(middle, to));
        return shortest(
          middles.map((via) => [...this.trace(first, from, via), ...this.trace(second, via, to)]),
        );
      }
      case 'closure':
        for (const [end, chain] of this.pathsFrom(origin.of, from)) {
          chains.set(from * relation.rows + end, chain);
        }
        return chains.get(from * relation.rows + to)!;
    }
  }

  /** The shortest chain of one step or more to each event that can be reached. */
  private pathsFrom(step: Relation, start: number): Map<number, Link[]> {
    const paths = new Map<number, Link[]>();
    const queue: [number, Link[]][] = [[start, []]];
    for (const [from, path] of queue) {
      for (const to of step.successors(from)) {
        const link = this.trace(step, from, to);
        if (path.length + link.length >= (paths.get(to)?.length ?? Infinity)) continue;
        paths.set(to, [...path, ...link]);
        queue.push([to, paths.get(to)!]);
      }
    }
    return paths;
  }
}

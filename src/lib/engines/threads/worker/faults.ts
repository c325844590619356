/** Words the violations that the allocator finds. */
import type { SlabObject } from '../../../machine/slab.ts';
import { describeBadAddress, layoutName } from '../../../program/describe.ts';
import type { SiteId } from '../../../program/instructions.ts';
import { involvement } from '../../monitor/index.ts';
import type { Involvement, Violation } from '../../result.ts';
import type { Station } from './station.ts';

function nameOf({ program }: Station, object: SlabObject): string {
  const name = layoutName(program.layouts[object.tag]);
  return `${/^[aeiou]/i.test(name) ? 'an' : 'a'} ${name}`;
}

function history({ program }: Station, object: SlabObject): Involvement[] {
  return [
    involvement(program, object.freedAt, 'freed'),
    involvement(program, object.allocatedAt, 'allocated'),
  ];
}

export function assertion(station: Station, thread: string, site: SiteId, deed: string): Violation {
  const places = [involvement(station.program, site, deed, thread)];
  return { kind: 'assertion', message: `${thread} ${deed}.`, places };
}

export function badAccess(
  station: Station,
  thread: string,
  site: SiteId,
  address: number,
): Violation {
  const object = station.slab.objectAt(address);
  if (!object) return assertion(station, thread, site, `follows ${describeBadAddress(address)}`);
  return {
    kind: 'use-after-free',
    message: `${thread} uses ${nameOf(station, object)} after it is freed.`,
    places: [involvement(station.program, site, 'used', thread), ...history(station, object)],
  };
}

export function doubleFree(
  station: Station,
  thread: string,
  site: SiteId,
  address: number,
): Violation {
  const object = station.slab.objectAt(address)!;
  return {
    kind: 'double-free',
    message: `${thread} frees ${nameOf(station, object)} that is already free.`,
    places: [
      involvement(station.program, site, 'freed again', thread),
      ...history(station, object),
    ],
  };
}

export function leak(station: Station): Violation | null {
  if (station.slab.liveWords === 0) return null;
  const objects = station.slab.liveObjects();
  const sites = new Set(objects.map((object) => object.allocatedAt));
  const what =
    objects.length === 1 ? `${nameOf(station, objects[0])} is` : `${objects.length} objects are`;
  return {
    kind: 'leak',
    message: `Everything has ended, but ${what} still allocated.`,
    places: [...sites].map((site) => involvement(station.program, site, 'allocated')),
  };
}

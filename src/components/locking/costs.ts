/** The guide's timings, and the examples that time the same things on the reader's machine. */
import { html, type Html } from '../panel/html.ts';
import { duration } from '../panel/format.ts';

export const COSTS = [
  {
    id: 'locking/cost-increment',
    cores: 1,
    name: 'An ordinary increment',
    pentium: '0.7 ns an instruction',
  },
  { id: 'locking/cost-atomic', cores: 1, name: 'An atomic increment', pentium: '58 ns' },
  { id: 'locking/cost-lock', cores: 1, name: 'A lock that this CPU had last', pentium: '160 ns' },
  {
    id: 'locking/cost-transfer',
    cores: 2,
    name: 'A cache line from another CPU',
    pentium: '170–360 ns',
  },
];

/** `measured` has an entry for each cost: milliseconds, or why there is no figure. */
export function costTable(measured: (number | string)[] = []): Html {
  const rows = COSTS.map(({ name, pentium }, index) => {
    const cost = measured[index] ?? 'not measured';
    return html`<tr>
      <th scope="row">${name}</th>
      <td class="gp-number">${pentium}</td>
      <td class="gp-number">
        ${typeof cost === 'number' ? html`<b>${duration(cost)}</b>` : html`<span class="gp-muted">${cost}</span>`}
      </td>
    </tr>`;
  });
  return html`<table class="gp-table gp-costs">
    <thead>
      <tr>
        <th scope="col">Operation</th>
        <th scope="col" class="gp-number">Pentium III</th>
        <th scope="col" class="gp-number">Your machine</th>
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`;
}

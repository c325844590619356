/** A cell of the table of locks, in words. */
import {
  contextNamed,
  LOCK_FUNCTIONS,
  outranks,
  type Context,
  type Lock,
} from '../../lib/lock-table/terms.ts';
import { html, type Content, type Html } from '../panel/html.ts';
import { counted } from '../panel/format.ts';
import type { Evidence, Search } from './evidence.ts';

export function lockName(lock: Lock): Content {
  return lock === 'None' ? 'no lock' : html`<code>${LOCK_FUNCTIONS[lock]}()</code>`;
}

/** The side that can be interrupted comes first. */
function sidesOf({ row, column }: Evidence): [Context, Context] {
  const [one, other] = [contextNamed(row), contextNamed(column)];
  return outranks(one, other) ? [other, one] : [one, other];
}

function reasonFor(cell: Evidence): string {
  const [{ name: low }, { name: high }] = sidesOf(cell);
  switch (cell.lock) {
    case 'None':
      return `${low} is never running in two places at once.`;
    case 'MLI':
      return 'The two tasks can run at once. A spinlock would do too; a mutex is preferred because both may sleep.';
    case 'SL':
      return low === high
        ? `${low} can run on two CPUs at once. It may not sleep, and cannot interrupt itself.`
        : 'They can run on two CPUs at once. Neither may sleep, or can interrupt the other.';
    case 'SLBH':
      return `${high} can interrupt ${low}, which must keep softirqs off its CPU while it holds the lock.`;
    case 'SLI':
      return `${high} can interrupt ${low}, which must keep hard interrupts off its CPU while it holds the lock.`;
    case 'SLIS':
      return 'Each may interrupt the other, so both must mask, and neither knows whether interrupts were on to begin with. Today’s kernel needs less: see below.';
  }
}

export function answerView(cell: Evidence): Html {
  const [low, high] = sidesOf(cell);
  const use = outranks(high, low)
    ? html`Use ${lockName(cell.lock)} in ${low.name}, and ${lockName('SL')} in ${high.name}.`
    : html`Use ${lockName(cell.lock)}.`;
  return html`<b>${cell.lock === 'None' ? 'You need no lock.' : use}</b> ${reasonFor(cell)}`;
}

/** Which kernel a search assumed, where that matters: in a proof, or if only the old one fails. */
function kernelOf(cell: Evidence, { nestedIrqs, failure }: Search): string {
  const matters = failure ? nestedIrqs : cell.searches.some((search) => search.nestedIrqs);
  return matters ? ` Here handlers start with interrupts ${nestedIrqs ? 'on' : 'off'}.` : '';
}

/** Every lock that was tried, weakest first. */
export function ladderView(cell: Evidence): Html {
  const rungs = cell.searches.map((search, index) => {
    const { lock, failure, states } = search;
    const finding = failure?.message ?? `No schedule breaks it, in ${counted(states, 'state')}.`;
    return html`<li>
      <span>${lockName(lock)}</span>
      <span>
        <span class="gp-badge ${failure ? 'gp-violation' : 'gp-ok'}">${failure?.kind ?? 'ok'}</span>
      </span>
      <span>${finding}<span class="gp-muted">${kernelOf(cell, search)}</span></span>
      <button
        type="button"
        class="gp-button gp-needs-js"
        data-search="${index}"
        aria-pressed="false"
      >
        ${failure ? 'Step through' : 'Try to break it'}
      </button>
    </li>`;
  });
  const pair =
    cell.row === cell.column ? `${cell.row} and itself` : `${cell.row} and ${cell.column}`;
  return html`<p class="gp-lock-heading">What the explorer tried between ${pair}</p>
    <ol class="gp-ladder">
      ${rungs}
    </ol>`;
}

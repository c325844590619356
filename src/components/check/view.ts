/** The body of the Check panel, the same in the build and in the browser. */
import { html, verbatim, type Content, type Html } from '../panel/html.ts';
import { counted } from '../panel/format.ts';
import { explanationView } from './explanation.ts';
import type { Report } from './report.ts';
import { outcomeTable, type TableState } from './table.ts';

export function stemOf(file: string): string {
  return file.replace(/\.\w+$/, '');
}

function cautions({ result }: Report): Content {
  const reported = result.status === 'violation' ? result.violation.kind : null;
  const flags = result.flags.filter((flag) => flag !== reported);
  const isPartial = result.outcomes.some(({ verdicts }) => verdicts.lkmm === 'unknown');
  return [
    flags.length > 0 &&
      html`<p class="gp-note gp-cut-short">
        The model also raises
        ${flags.map((flag, at) => html`${at > 0 && ', '}<code>${flag}</code>`)}.
      </p>`,
    (result.status === 'cut-short' || isPartial) &&
      html`<p class="gp-note gp-cut-short">
        The search did not finish, so it has shown nothing to be forbidden or safe.
      </p>`,
  ];
}

function coverage({ result }: Report): Content {
  if (result.status !== 'ok' || result.exists) return null;
  return html`<p class="gp-muted">
    That covers ${counted(result.executions, 'execution')}. The rules on lock order, on sleeping and
    on where RCU may be used are left to Explore.
  </p>`;
}

export function exportView(text: string, file: string): Html {
  const address = `data:text/plain;charset=utf-8,${encodeURIComponent(text)}`;
  const name = `${stemOf(file).split('/').at(-1)}.litmus`;
  const listing = verbatim`<pre class="gp-exported gp-scroll" tabindex="0">${text}</pre>`;
  return html`${listing}
    <p class="gp-check-foot">
      <span class="gp-muted">The same test for herd7, with library calls spelled out.</span>
      <a href="${address}" download="${name}">Download ${name}</a>
    </p>`;
}

export function checkView(state: TableState, file: string): Html {
  const parts = [
    html`<div class="gp-stack" data-part="table">${outcomeTable(state)}</div>`,
    html`<div class="gp-stack" data-part="explanation">
      ${explanationView(state, stemOf(file))}
    </div>`,
  ];
  // A violation matters more than any outcome.
  if (state.result.status === 'violation') parts.reverse();
  return html`${cautions(state)}${coverage(state)}
    <div class="gp-check-body">${parts}</div>`;
}

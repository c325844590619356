import { MODEL_NAMES } from '../../lib/engines/model/types.ts';
import { verifyEnding, verifyOutcome, type Prerender } from '../panel/prerender.ts';
import type { Changes } from './conversion.ts';
import { report, type Report } from './report.ts';
import { summarise } from './sentences.ts';
import { ROWS_AT_A_TIME } from './table.ts';
import { checkView } from './view.ts';

const prerender: Prerender = (example, options) => {
  // A claim must not depend on how fast the machine is.
  const found = report({ source: example }, null, { limits: { seconds: Infinity } });
  verifyEnding(example, 'check', found.result);
  for (const model of MODEL_NAMES) {
    verifyOutcome(example, model, found.result.exists?.[model] ?? 'unknown');
  }
  const changes = options.changes as Changes | undefined;
  // The graph is in the HTML already, so the page does not carry the explanation twice.
  const data: Report = { ...found, explanation: null };
  return {
    summary: summarise(found, options.outcome),
    body: checkView({ ...found, rows: ROWS_AT_A_TIME, changes }, example.file),
    data,
  };
};

export default prerender;

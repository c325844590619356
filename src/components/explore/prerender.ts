import { verifyEnding, verifyOutcome, type Prerender } from '../panel/prerender.ts';
import { report, traceOf } from './report.ts';
import { stepperView } from './stepper-view.ts';
import { storyOf } from './story.ts';
import { answerOf, resultView, summarise } from './view.ts';

const prerender: Prerender = (example, options) => {
  const source = { file: example.file, text: example.text, library: example.library };
  const subject = { source, lockdep: options.lockdep !== false };
  const result = report(subject);
  verifyEnding(example, 'explore', result);
  const judged = result.exists ? 'allowed' : 'forbidden';
  verifyOutcome(example, 'explore', result.exists === null ? 'unknown' : judged);

  const answer = answerOf(result);
  const story = answer && storyOf(traceOf(subject, answer.schedule), source);
  return {
    summary: summarise(result, options),
    body: resultView(result, answer?.title, story && stepperView(story, story.beats.length)),
    data: result,
  };
};

export default prerender;

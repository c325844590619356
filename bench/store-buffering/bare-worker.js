/** One side of store buffering, by hand: a spin barrier, a plain store and a plain load. */
const WORDS_PER_LINE = 16;

onmessage = ({ data: { buffer, side, batch, batches } }) => {
  const words = new Int32Array(buffer);
  const lineOf = (trial, which) => (1 + trial * 2 + which) * WORDS_PER_LINE;
  const seenAt = lineOf(batch, 0);
  const seen = [0, 1].map((index) => words.subarray(seenAt + index * batch));
  const mine = seen[side];

  let meetings = 0;
  function meet() {
    meetings += 2;
    Atomics.add(words, 0, 1);
    while (Atomics.load(words, 0) < meetings);
  }

  meet();
  const start = performance.now();
  let weak = 0;
  for (let round = 0; round < batches; round++) {
    for (let trial = 0; trial < batch; trial++) {
      meet();
      words[lineOf(trial, side)] = 1;
      mine[trial] = words[lineOf(trial, 1 - side)];
    }
    meet();
    for (let trial = 0; trial < batch; trial++) {
      if (seen[0][trial] === 0 && seen[1][trial] === 0) weak++;
      words[lineOf(trial, side)] = 0;
    }
  }
  postMessage({ trials: batch * batches, weak, seconds: (performance.now() - start) / 1000 });
};

/** The model engine beside herd7, on the public litmus tests in ../shared/litmus. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { figure, inTurn, median, ratios, spread, table, verdict } from '../figures.ts';

interface Case {
  name: string;
  file: string;
  expected?: string;
  verdict?: string;
  herd7_seconds: number;
}

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
const CORPUS = pathOf('../../../shared/litmus');
const COMMAND = pathOf('../../build/cli.js');
const HERD7 = process.env.HERD7;
const TITLE = '### The memory model beside herd7';

function writeCases(set: string, folder: string): Case[] {
  const lines = readFileSync(join(CORPUS, `${set}.jsonl`), 'utf8')
    .trim()
    .split('\n');
  return lines.map((line, index) => {
    const { source, ...rest } = JSON.parse(line);
    const file = join(folder, `${set[0]}${index}.litmus`);
    writeFileSync(file, source);
    return { ...rest, file };
  });
}

function run(command: string, words: string[]): { output: string; seconds: number } {
  const start = performance.now();
  const output = execFileSync(command, words, { encoding: 'utf8', maxBuffer: 1e9, stdio: 'pipe' });
  return { output, seconds: (performance.now() - start) / 1000 };
}

const filesOf = (cases: Case[]): string[] => cases.map(({ file }) => file);
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Each test from its text to its report, in one fresh process. */
function timeEach(cases: Case[]): number[] {
  return JSON.parse(run(process.execPath, [pathOf('time-each.ts'), ...filesOf(cases)]).output);
}

/** The built command on one test, from start to exit. */
function measure({ file }: Case): { report: string; seconds: number; megabytes: number } {
  const words = ['--import', pathOf('peak-memory.js'), COMMAND, 'litmus', file];
  const { output, seconds } = run(process.execPath, words);
  const [report, kilobytes] = output.slice(output.lastIndexOf('Observation')).split(/\n+/);
  return { report, seconds, megabytes: Number(kilobytes) / 1024 };
}

/** herd7's time for each test, in one process. It takes minutes, so it runs only once. */
function timeHerd7(cases: Case[]): number[] {
  if (!HERD7) return cases.map((one) => one.herd7_seconds);
  // One herd7 process skips a test that has the name of an earlier one.
  const files = filesOf(cases).map((file, index) => {
    const renamed = file.replace(/litmus$/, 'herd7.litmus');
    writeFileSync(renamed, readFileSync(file, 'utf8').replace(/^C\s+\S+/m, `C test${index}`));
    return renamed;
  });
  const { output, seconds } = run('sh', ['-c', `${HERD7} "$@"`, 'herd7', ...files]);
  const times = [...output.matchAll(/^Time \S+ ([\d.]+)$/gm)].map((match) => Number(match[1]));
  if (times.length !== cases.length) throw new Error('herd7 did not answer every test.');
  // Its own times leave out parsing, and are rounded down to nothing for most tests.
  const overhead = Math.max(0, seconds - sum(times)) / cases.length;
  return times.map((time) => time + overhead);
}

/** A fast wrong answer is no result. */
function timeCommand(cases: Case[]): number {
  const { output, seconds } = run(process.execPath, [COMMAND, 'litmus', ...filesOf(cases)]);
  if (output.trim() !== cases.map(({ expected }) => expected!.trim()).join('\n\n')) {
    throw new Error("The reports differ from herd7's.");
  }
  return seconds;
}

async function conformanceRows(cases: Case[]): Promise<string[][]> {
  const herd7 = timeHerd7(cases);
  const isSlow = (_: unknown, index: number): boolean => cases[index].herd7_seconds >= 1;
  const slow = cases.filter(isSlow);
  const { all, each } = await inTurn({
    all: () => [timeCommand(cases)],
    each: () => timeEach(slow),
  });
  const speedUps = all.map(([seconds]) => sum(herd7) / seconds);
  const means = each.map((seconds) =>
    Math.exp(sum(ratios(herd7.filter(isSlow), seconds).map(Math.log)) / slow.length),
  );
  return [
    [
      `All ${cases.length.toLocaleString('en-GB')} tests, one process`,
      spread(all.flat(), ' s'),
      `${figure(sum(herd7))} s`,
      spread(speedUps, '×'),
      verdict('30×', median(speedUps) >= 30),
    ],
    [
      `The ${slow.length} that take herd7 a second or more`,
      spread(each.map(sum), ' s'),
      `${figure(sum(herd7.filter(isSlow)))} s`,
      spread(means, '×'),
      verdict('50×, geometric mean', median(means) >= 50),
    ],
  ];
}

async function beyondSection(cases: Case[]): Promise<string[]> {
  const samples = await inTurn(
    Object.fromEntries(cases.map((one) => [one.name, () => measure(one)])),
  );
  const results = cases.map((one) => {
    const [, , frequency, positive, negative] = samples[one.name][0].report.split(' ');
    return {
      name: one.name.replace(/^.*\/|\.litmus$/g, ''),
      isRight: frequency === one.verdict,
      executions: Number(positive) + Number(negative),
      seconds: samples[one.name].map(({ seconds }) => seconds),
      megabytes: Math.max(...samples[one.name].map(({ megabytes }) => megabytes)),
    };
  });
  const right = results.filter(({ isRight }) => isRight).length;
  const isMet = results.every(
    (one) => one.isRight && median(one.seconds) <= 5 && one.megabytes <= 512,
  );
  const slowest = results.toSorted((a, b) => median(b.seconds) - median(a.seconds)).slice(0, 4);
  const memory = figure(Math.max(...results.map(({ megabytes }) => megabytes)));
  return [
    `Of the ${cases.length} tests that herd7 does not answer in 20 s, ${right} get their stated verdict, ` +
      `in at most ${memory} MB. ${verdict('All right, each within 5 s and 512 MB', isMet)}. The slowest:`,
    table(
      ['Test', 'Executions', 'Whole process'],
      slowest.map((one) => [
        `\`${one.name}\``,
        one.executions.toLocaleString('en-GB'),
        spread(one.seconds, ' s'),
      ]),
    ),
  ];
}

export default async function (): Promise<string> {
  if (!existsSync(CORPUS))
    return `${TITLE}\n\nNot measured: the public tests are not in ../shared/litmus.`;
  const folder = mkdtempSync(join(tmpdir(), 'graceperiod-litmus-'));
  try {
    const header = [
      'Tests',
      'Grace Period',
      HERD7 ? 'herd7, same run' : 'herd7, as recorded',
      'Faster by',
      'Target',
    ];
    return [
      TITLE,
      table(header, await conformanceRows(writeCases('conformance', folder))),
      ...(await beyondSection(writeCases('beyond', folder))),
      'The first row times `graceperiod litmus` from start to exit, and its output must equal ' +
        "herd7's to the letter. The second times each test from its text to its report, in one fresh " +
        'process. Set `HERD7` to a command that runs herd7 under the kernel model to time it in the ' +
        'same run; it then takes all the tests in one process, once. Otherwise its figures are those ' +
        'recorded with the tests, one process each. The other tests each get a process of their own.',
    ].join('\n\n');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The examples that each measurement runs. The build puts their text in the page. */
export const EXAMPLES_OF = {
  'failed-lookups': ['rcuref/b', 'rcuref/c'],
  'who-waits': ['rcuref/a', 'rcuref/b', 'rcuref/c'],
  'percpu-costs': ['rcuref/speed-atomic', 'rcuref/speed-percpu-ref'],
} as const;

export type ExperimentName = keyof typeof EXAMPLES_OF;

/** The model engine: what may any CPU that Linux supports do with this program? */
export { check } from './check.ts';
export { explain } from './explain/index.ts';
export { DEFAULT_LIMITS } from './limits.ts';
export { formatReport, judgeLitmus, type LitmusReport } from './litmus-report.ts';
export * from './types.ts';

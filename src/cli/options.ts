/** Parsers for the values of options. Commander reports what they refuse. */
import { InvalidArgumentError } from 'commander';

type Parser = (text: string) => number;

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): Parser {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const range = most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `from ${least} up`;
    throw new InvalidArgumentError(`Expected a whole number ${range}.`);
  };
}

export function positiveNumber(text: string): number {
  const value = Number(text);
  if (Number.isFinite(value) && value > 0) return value;
  throw new InvalidArgumentError('Expected a number above 0.');
}

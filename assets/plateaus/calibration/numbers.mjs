/** Concentrations as people type them. No DOM here. */

/**
 * The number in `text`, or null for none. Throws a message to show if it is no number, or if it
 * could be two: 153,000 is not guessed to be either 153 or 153000.
 */
export function typedAmount(text) {
  const plain = text.replace(/[\s\u202f']/g, "");
  if (!plain) return null;
  if (/^[1-9]\d{0,2},\d{3}$/.test(plain)) {
    const [whole, decimal] = [plain.replace(",", ""), plain.replace(",", ".")];
    throw new Error(`“${text}” could be ${whole} or ${decimal}. Type the one that you mean.`);
  }
  const number = plain.replace(",", ".");
  if (/^(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(number)) return Number(number);
  throw new Error(`“${text}” will not do here. Give a number of 0 or more, with no unit.`);
}

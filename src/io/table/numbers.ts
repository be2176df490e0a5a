// Numbers as they are written in different countries.

export const DECIMAL_MARKS = ['.', ','] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** Groups are of three digits, or in India of two before the last. */
function pattern(decimal: string, group: string): RegExp {
  const mark = `[${group} '’]`;
  const whole = String.raw`\d+|[1-9]\d{0,2}(?:${mark}\d{3})+|[1-9]\d?(?:${mark}\d\d)+${mark}\d{3}`;
  const digits = String.raw`(?:${whole})(?:[${decimal}]\d*)?|[${decimal}]\d+`;
  return new RegExp(String.raw`^([-+−–]?)(${digits})(?:e([-+]?\d{1,3}))?( ?%)?$`, 'i');
}

const PATTERNS = { '.': pattern('.', ','), ',': pattern(',', '.') };
const PLAIN_WHOLE = /^\d{1,15}$/;
const LONGEST_NUMBER = 400;

/** The number that a cell holds with this decimal mark, if it holds one. 5% is 0.05. */
export function readNumber(cell: string, decimal: DecimalMark): number | undefined {
  if (PLAIN_WHOLE.test(cell)) return Number(cell);
  const match = cell.length <= LONGEST_NUMBER && PATTERNS[decimal].exec(cell);
  if (!match) return undefined;
  const [, sign, digits, exponent = 0, percent] = match;
  const [whole, fraction = ''] = digits.split(decimal);
  const power = Number(exponent) - (percent ? 2 : 0);
  const size = Number(`${whole.replace(/\D/g, '')}.${fraction}e${power}`);
  if (!Number.isFinite(size)) return undefined;
  return sign === '' || sign === '+' ? size : 0 - size;
}

export const isNumber = (cell: string): boolean =>
  DECIMAL_MARKS.some((mark) => readNumber(cell, mark) !== undefined);

/** What a column's cells tell of its decimal mark. */
export interface MarkEvidence {
  /** The mark that most cells need, if any cell needs one. */
  readonly mark?: DecimalMark;
  /** The first cell that is another number under each mark, such as 1.234; −1 if there is none. */
  readonly doubtful: number;
}

export function weighMarks(cells: readonly (string | null)[]): MarkEvidence {
  let [points, commas, doubtful] = [0, 0, -1];
  cells.forEach((cell, i) => {
    if (cell === null || !/[.,]/.test(cell)) return;
    const [withPoint, withComma] = [readNumber(cell, '.'), readNumber(cell, ',')];
    if (withPoint === withComma) return;
    if (withComma === undefined) points++;
    else if (withPoint === undefined) commas++;
    else if (doubtful < 0) doubtful = i;
  });
  return { mark: points + commas === 0 ? undefined : points >= commas ? '.' : ',', doubtful };
}

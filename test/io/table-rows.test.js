import { readTable } from 'epifrac';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectError } from '../support/checks.js';
import { timeOf, valuesOf } from '../support/tables.js';

const values = (...args) => valuesOf(readTable(...args));
const notices = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

describe('where', () => {
  const TEXT =
    'place,day,age,n\nItaly,1,0,1\n"Korea, South",1,0,2\nItaly,1,5,3\n,1,0,4\nTotal,1,0,5\nTotal,2,0,6';

  it.each([
    [{ place: 'Italy' }, [1, 3]],
    [{ Place: ['italy', null], age: 0 }, [1, 4]],
    ['place=Korea, South', [2]],
    ['place=Italy,age=5.0', [3]],
    [
      ['place=Italy', 'place='],
      [1, 3, 4],
    ],
    [
      ['place!=Total', 'place!=Italy'],
      [2, 4],
    ],
    ['place=Total', [5, 6]],
  ])('keeps %j', (where, kept) => expect(values(TEXT, { where }).n).toEqual(kept));

  it.each([
    ['place=Itlay', 'invalid-data', /Did you mean "Italy"/],
    ['place!=Korea', 'invalid-data', /Did you mean "Korea, South"/],
    ['plcae=Italy', 'unknown-name', /Did you mean "place"/],
    [{ place: 'Total', age: 5 }, 'invalid-data', /all the conditions/],
    ['day>=1', 'invalid-option', /--first/],
  ])('refuses %j', (where, code, message) => {
    expectError(() => readTable(TEXT, { where }), code, message);
  });

  it('tells of a value that is nearly the same, and of a broken row that it would drop', () => {
    const where = 'place=Italy';
    expect(readTable(`${TEXT}\nItaly.,2,0,7`, { where }).warnings).toEqual(notices(/"Italy\."/));
    expectError(() => readTable(`${TEXT}\nRome,Italy,2,0,7`, { where }), 'invalid-data', /Row 8/);
  });

  it('counts lines through a long file', () => {
    const rows = Array.from({ length: 20_000 }, (_, k) => `${k},"R${k % 5000}",1\r\n`);
    const { lines } = readTable(`day,region,n\r\n${rows.join('')}`, { where: 'region=R7' });
    expect(lines).toEqual([9, 5009, 10_009, 15_009]);
  });
});

describe('a window', () => {
  const STAMPED =
    'd,n\n2020-02-29T18:00,1\n2020-03-01T18:00,2\n2020-03-02T18:00,3\n2021-01-01T18:00,4';
  const WEEKLY = 'year,week,n\n2014,52,1\n2014,53,2\n2015,1,3\n2015,2,4';

  it.each([
    ['t,n\n1,1\n2,2\n3,3\n4,<5', { first: 2, last: '3' }, [2, 3]],
    [STAMPED, { first: new Date('2020-03-01'), last: '2020-03-02' }, [2, 3]],
    [STAMPED, { last: '2020-02' }, [1]],
    [STAMPED, { last: 2020 }, [1, 2, 3]],
    [STAMPED, { first: '2020-W10', last: '2020-W10' }, [3]],
    [WEEKLY, { first: '2014-W53', last: '2015-01' }, [2, 3]],
  ])('of %j by %j', (text, options, kept) => expect(values(text, options).n).toEqual(kept));

  it.each([
    [STAMPED, { first: '2022-01-01' }, 'invalid-data', /run from 2020-02-29/],
    [STAMPED, { first: 5 }, 'invalid-option', /--first\) must be a date/],
    [STAMPED, { last: '01/03/2020' }, 'ambiguous-data', /2020-03-01 or 2020-01-03/],
    [STAMPED, { first: 2021, last: 2020 }, 'invalid-option', /Swap/],
    ['t,n\n1,1', { last: '2020-01-01' }, 'invalid-option', /holds numbers/],
  ])('refuses %j by %j', (text, options, code, message) => {
    expectError(() => readTable(text, options), code, message);
  });
});

describe('sum', () => {
  it('adds numbers in order of time, and not the codes of the regions', () => {
    const table = readTable('day,code,land,n\n2,11,X,5\n2,12,X,6\n1,11,X,1\n1,12,X,2', {
      sum: true,
    });
    expect(valuesOf(table)).toEqual({ day: [1, 2], land: ['X', 'X'], n: [3, 11] });
    expect(table.warnings).toEqual([]);
  });

  it('adds small counts, which might pass for codes', () => {
    const text = 'day,cases,deaths\n1,5,0\n1,9,1\n2,7,1\n2,8,0';
    expect(values(text, { sum: true })).toEqual({ day: [1, 2], cases: [14, 15], deaths: [1, 1] });
  });

  it('tells of empty cells, absent rows, rates and totals', () => {
    const table = readTable('day,r,n,rate\n1,A,1,0.5\n1,B,X,0.5\n2,A,3,0.5', { sum: true });
    expect(valuesOf(table).n).toEqual([null, 3]);
    expect(table.warnings).toEqual(notices(/missing at 1/, /fractions in "rate"/, /fewer at 2/));
    const text = 'day,r,n\n1,World,3\n1,A,1\n1,B,2\n2,World,9\n2,A,4\n2,B,5';
    expect(readTable(text, { sum: true }).warnings).toEqual(notices(/--where "r!=World"/));
  });
});

describe('running totals', () => {
  const counts = (totals, options) =>
    readTable(['t,n', ...totals.map((n, t) => `${t},${n}`)].join('\n'), {
      cumulative: 'n',
      ...options,
    });

  it('gives back the counts of each region, and their sum, in any order of the rows', () => {
    const rises = fc.array(fc.nat(50), { minLength: 4, maxLength: 4 });
    const cases = fc.array(rises, { minLength: 2, maxLength: 4 }).chain((regions) => {
      const rows = regions.flatMap((daily, r) => {
        let total = 0;
        return [0, ...daily].map((n, t) => ({ line: `${t},R${r},${(total += n)}`, n, t }));
      });
      return fc.shuffledSubarray(rows, { minLength: rows.length });
    });
    const check = (rows) => {
      const text = ['t,region,n', ...rows.map(({ line }) => line)].join('\n');
      expect(values(text, { cumulative: ['n'] }).n).toEqual(rows.map(({ n }) => n));
      const sums = [0, 0, 0, 0, 0];
      for (const { t, n } of rows) sums[t] += n;
      expect(values(text, { cumulative: 'n', sum: true }).n).toEqual(sums);
    };
    fc.assert(fc.property(cases, check));
  });

  it('has no count where the total before is unknown', () => {
    const table = counts([5, 8, '', 20, 21]);
    expect(valuesOf(table).n).toEqual([null, 3, null, null, 1]);
    expect(table.warnings).toEqual(notices(/first total/, /no count at 3/));
    const cut = counts([5, 8, 12], { first: 1 });
    expect([valuesOf(cut).n, cut.warnings]).toEqual([[3, 4], []]);
    const weeks = 'week,n\n2021-W01,0\n2021-W02,4\n2021-W04,9';
    expect(values(weeks, { cumulative: 'n' }).n).toEqual([0, 4, null]);
  });

  it('adds a region that is listed late, and leaves a gap where one skips a day', () => {
    const text = 't,r,n\n1,A,0\n2,A,1\n3,A,2\n4,A,3\n5,A,4\n6,A,5\n2,B,10\n3,B,30\n5,B,70\n6,B,100';
    expect(values(text, { cumulative: 'n', sum: true }).n).toEqual([0, 11, 21, null, null, 31]);
  });

  it('refuses two totals at one time', () => {
    const text = 't,n\n1,1\n1,2';
    expectError(() => readTable(text, { cumulative: 'n' }), 'invalid-data', /Row 3.*--where/);
  });

  it.each([
    [undefined, [0, 4, 7, -9, 5], /--negative/],
    ['omit', [0, 4, 7, null, 5], /left out/],
    ['carry-back', [0, 2, 0, 0, 5], /taken off/],
  ])('deals with a correction by %s', (negative, expected, warning) => {
    const table = counts([0, 4, 11, 2, 7], { negative });
    expect([valuesOf(table).n, table.warnings]).toEqual([expected, notices(warning)]);
  });

  it('omits a correction that the earlier counts cannot bear', () => {
    expect(values('t,n\n1,2\n2,-3\n3,1', { negative: 'carry-back' }).n).toEqual([2, null, 1]);
  });
});

describe('a list of cases', () => {
  const LIST = 'id,onset,age\nA,2021-03-01,\nB,2021-01-31 23:30,4\nC,,7\nD,2021-02-01,30';

  it.each([
    [{ count: 'month' }, '2021-01-01', [1, 1, 1]],
    [{ count: 'week' }, '2021-01-25', [1, 1, 0, 0, 0, 1]],
    [{ count: 'week', weeks: 'mmwr' }, '2021-01-31', [2, 0, 0, 0, 1]],
    [{ count: 'day', last: '2021-02-03' }, '2021-01-31', [1, 1, 0, 0]],
  ])('is counted by %j', (options, first, counts) => {
    const table = readTable(LIST, options);
    expect([timeOf(table).period, timeOf(table).values[0]]).toEqual([options.count, first]);
    expect(valuesOf(table).count).toEqual(counts);
    expect(table.warnings).toEqual(notices(/Row 4 has no time/));
  });

  it('may be one column', () => {
    const text = 'onset\nMar 1, 2020\nMar 3, 2020\nMar 3, 2020';
    expect(values(text, { count: 'day' }).count).toEqual([1, 0, 2]);
    expectError(() => readTable('onset\n2020-03-01\n2020-03-02'), 'invalid-data', /--count/);
  });

  it('refuses what cannot be counted', () => {
    const refuses = (text, ...rest) =>
      expectError(() => readTable(text, { count: 'day' }), ...rest);
    refuses('onset,report\n2020-01-01,2020-01-02', 'ambiguous-data', /"onset", "report".*--time/);
    refuses('id,onset\n1,44200\n2,44200', 'ambiguous-data', /--time/);
    refuses('week,id\n2020-W01,A', 'invalid-option', /--count\) to week/);
    refuses('onset,id\n0202-01-01,A\n2020-01-01,B', 'limit-exceeded', /0202-01-01/);
    expectError(
      () => readTable(LIST, { count: 'day', sum: true }),
      'invalid-option',
      /one of them/,
    );
  });
});

it('gives a whole table or an EpifracError for any cells and options', () => {
  const cell = fc.constantFrom(
    ...',0,1,2,-3,53,2020,A,B,X,2020-01-01,2020-02-01,2020-07,2020-W53,Mei,43831'.split(','),
  );
  const name = fc.constantFrom(
    ...'n,n,year,week,month,date,value,count,2020-01-01,2020-01-02,'.split(','),
  );
  const row = (item) => fc.array(item, { minLength: 3, maxLength: 3 });
  const choices = {
    where: ['n=1', 'year!=2020'],
    first: [1, '2020-W02'],
    sum: [true],
    time: ['year,week', 'date', 'year,month'],
    timeFormat: ['week', 'excel'],
    cumulative: ['n', 'value'],
    negative: ['carry-back'],
    count: ['month'],
  };
  const option = fc.constantFrom(
    ...Object.entries(choices).flatMap(([key, all]) => all.map((it) => [key, it])),
  );
  const check = (header, rows, options) => {
    let table;
    try {
      table = readTable([header, ...rows].join('\n'), Object.fromEntries(options));
    } catch (error) {
      return void expect(error.name, error.stack).toBe('EpifracError');
    }
    for (const { kind, values } of table.columns) {
      const read = { number: (x) => x, date: Date.parse, text: (x) => x.length }[kind];
      expect(values).toHaveLength(table.lines.length);
      expect(values.every((x) => x === null || Number.isFinite(read(x)))).toBe(true);
    }
  };
  const [rows, options] = [
    fc.array(row(cell), { maxLength: 3 }),
    fc.array(option, { maxLength: 2 }),
  ];
  fc.assert(fc.property(row(name), rows, options, check), { numRuns: 500 });
});

describe('series that never share a time', () => {
  const STAMPED = [0, 0, 2, 20, 25, 50].map(
    (n, k) => `2020-03-0${1 + (k >> 1)} ${17 + (k % 2)}:00,${'AB'[k % 2]},${n}`,
  );
  const stamped = ['date,region,n', ...STAMPED].join('\n');

  it('are added up by day, if they report at different hours', () => {
    const table = readTable(stamped, { sum: true });
    expect(valuesOf(table)).toEqual({
      date: ['2020-03-01', '2020-03-02', '2020-03-03'],
      n: [0, 22, 75],
    });
    expect(table.warnings).toEqual(notices(/each "region", and added up by day/));
    expect(values(stamped, { sum: true, cumulative: 'n' }).n).toEqual([0, 22, 53]);
    const unlabelled = readTable(stamped.replace(/,(?:region|A|B)/g, ''), { sum: true });
    expect(unlabelled.warnings).toEqual(notices(/none are added up/));
  });

  it('keep their hours, if they report several times a day', () => {
    const rows = ['06', '18'].flatMap((h) => [`2020-03-01 ${h}:00,A,1`, `2020-03-01 ${h}:00,B,2`]);
    expect(values(['date,region,n', ...rows].join('\n'), { sum: true }).n).toEqual([3, 3]);
  });

  it('are not taken for one series of totals in silence', () => {
    const text = 't,region,n\n1,A,0\n2,B,0\n3,A,5\n4,B,20';
    expect(readTable(text, { cumulative: 'n' }).warnings).toEqual(notices(/--where "region=A"/));
    expectError(() => readTable(text, { cumulative: 'n', sum: true }), 'ambiguous-data', /region/);
  });
});

import { readTable } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError } from '../support/checks.js';
import { timeOf, valuesOf } from '../support/tables.js';

/** A table of these times, each with a count. */
const read = (header, times, options) =>
  readTable([`${header};n`, ...times.map((time) => `${time};1`)].join('\n'), options);
const dates = (...args) => timeOf(read(...args)).values;

describe('numbered weeks', () => {
  it.each([
    ['iso', 1],
    ['mmwr', 0],
  ])('%s agrees with a count of the weeks that have four days in each year', (weeks, weekday) => {
    const [labels, starts] = [[], []];
    for (let day = 0, year, week; day < 30 * 365; day++) {
      const [first, fourth] = [0, 3].map((k) => new Date(Date.UTC(1999, 11, 30 + day + k)));
      if (first.getUTCDay() !== weekday) continue;
      week = fourth.getUTCFullYear() === year ? week + 1 : 1;
      year = fourth.getUTCFullYear();
      labels.push(`${year};${week}`);
      starts.push(first.toJSON().slice(0, 10));
    }
    // The years with a week 53 tell the system.
    for (const options of [{ weeks }, {}]) {
      const table = read('YEAR;WEEK', labels, { time: 'YEAR,WEEK', ...options });
      expect(timeOf(table)).toMatchObject({ period: 'week', values: starts });
      expect(table.warnings).toEqual([]);
    }
  });

  it('names the assumption when nothing tells the system', () => {
    expect(read('y;w', ['2021;45'], { time: ['y', 'w'] }).warnings[0]).toMatch(/ISO.*--weeks/);
    expect(dates('MMWRyear;MMWRweek', ['2021;45'], { time: 'MMWRweek,MMWRyear' })).toEqual([
      '2021-11-07',
    ]);
    expect(dates('week', ['2021-W45'], { weeks: 'mmwr' })).toEqual(['2021-11-07']);
    expect(dates('week', ['2014W53', '2015W01'])).toEqual(['2014-12-28', '2015-01-04']);
  });

  it('refuses a week that its year does not have', () => {
    const options = { time: 'year,week', weeks: 'iso' };
    expectError(() => read('year;week', ['2014;53'], options), 'invalid-data', /--weeks\) to mmwr/);
    expectError(() => read('year;week', ['2021;53'], options), 'invalid-data', /no week of 2021/);
    expectError(
      () => read('week', ['2021-W52', '2021-W53'], { sum: true }),
      'invalid-data',
      /no week/,
    );
  });

  it('refuses weeks that start again, without their year', () => {
    const rows = ['2021;51', '2021;52', '2022;1', '2022;2'];
    expectError(() => read('YEAR;WEEK', rows, { time: 'WEEK' }), 'ambiguous-data', /"YEAR,WEEK"/);
    for (const weeks of [
      [51, 52, 1, 2],
      [2, 1, 52, 51],
    ])
      expectError(() => read('week', weeks), 'ambiguous-data', /column of years/);
    expect(dates('YEAR;WEEK', rows)[2]).toBe('2022-01-03');
    expect(dates('week', [3, 1, 52, 2])).toEqual([3, 1, 52, 2]);
  });
});

describe('times in several columns', () => {
  it('joins a year with a month, and with a day', () => {
    const months = read('Tahun;Bulan', ['2020;Nopember', ';Desember', '2021;Jan'], {
      time: 'tahun,bulan',
    });
    expect(timeOf(months)).toMatchObject({
      period: 'month',
      values: ['2020-11-01', '2020-12-01', '2021-01-01'],
    });
    const days = timeOf(read('day;month;year', ['29;2;2020'], { time: ['day', 'month', 'year'] }));
    expect(days).toEqual({ name: 'date', kind: 'date', values: ['2020-02-29'] });
  });

  it('asks what it cannot tell, and names what does not exist', () => {
    expectError(() => read('a;b', ['2020;7'], { time: 'a,b' }), 'ambiguous-data', /--time-format/);
    expect(dates('a;b', ['2020;7'], { time: 'a,b', timeFormat: 'month' })).toEqual(['2020-07-01']);
    expectError(
      () => read('a;b;c', ['2021;2;29'], { time: 'a,b,c' }),
      'invalid-data',
      /Row 2.*no day/,
    );
    expectError(() => read('week;day', ['1;2'], { time: 'week,day' }), 'invalid-option', /--time/);
  });

  it('finds the dates beside a label, but not beside a time with a bad cell', () => {
    expect(read('country;date', ['A;2020-01-01', 'A;2020-01-02']).time).toBe('date');
    expect(read('onset;report', ['2020-01-01;2020-01-05', 'soon;2020-01-06']).time).toBeUndefined();
  });
});

describe('2020-07', () => {
  it.each([
    ['year_week', ['2021-02', '2021-03'], { weeks: 'iso' }, 'week', 0],
    ['year_week', ['2021-02', '2021-03'], {}, 'week', 2],
    ['when', ['2021-02', '2021-03'], {}, 'month', 1],
    ['when', ['2021-02', '2021-13', '2021-14'], {}, 'week', 1],
    ['when', ['2021-02', '2021-12', '2022-01'], {}, 'month', 0],
    ['month', ['2021-02', '2021-03'], {}, 'month', 0],
    ['year_week', ['2021-02', '2021-03'], { timeFormat: 'month' }, 'month', 0],
    ['week', [202102, 202103], { weeks: 'iso' }, 'week', 0],
    ['when', [202102, 202103], { timeFormat: 'month' }, 'month', 0],
    ['when', ['Feb-21', 'Mar-21', 'Apr-21'], {}, 'month', 0],
    ['when', ['2021-01-11', '2021-01-18'], { timeFormat: 'week' }, 'week', 0],
  ])('reads %s of %j with %j by %s, and %d notices', (name, cells, options, period, notices) => {
    const table = read(name, cells, options);
    expect(timeOf(table).period).toBe(period);
    expect(timeOf(table).values[0]).toBe(period === 'week' ? '2021-01-11' : '2021-02-01');
    expect(table.warnings).toEqual(
      Array(notices).fill(expect.stringMatching(/--weeks|--time-format/)),
    );
  });

  it('leaves seasons alone', () => {
    expect(timeOf(read('season', ['2019-20', '2020-21'])).kind).toBe('text');
  });
});

it("never takes a spreadsheet's day numbers for dates, or for numbers, in silence", () => {
  for (const [name, first] of [
    ['Tanggal', '2020-01-01'],
    ['t', 43831],
  ]) {
    const table = read(name, [43831, 43832]);
    expect(timeOf(table).values[0]).toBe(first);
    expect(table.warnings).toEqual([expect.stringMatching(/--time-format/)]);
  }
  const readings = { excel: '2020-01-01', 'excel-1904': '2024-01-02', number: 43831 };
  for (const [timeFormat, first] of Object.entries(readings)) {
    const table = read('date', [43831], { timeFormat });
    expect([timeOf(table).values, table.warnings]).toEqual([[first], []]);
  }
  expectError(() => read('t', [1, 2], { timeFormat: 'excel' }), 'invalid-option', /other numbers/);
});

describe('the names of months', () => {
  const MONTHS = Array.from({ length: 12 }, (_, m) => new Date(Date.UTC(2021, m, 17)));

  it.each(['id', 'ms', 'de', 'fr', 'es', 'pt', 'it', 'nl', 'pl', 'hr', 'cs', 'tr', 'ru', 'ja'])(
    'reads the long dates of %s',
    (language) => {
      const cells = MONTHS.map((it) =>
        it.toLocaleDateString(language, { dateStyle: 'long', timeZone: 'UTC' }),
      );
      expect(dates('d', cells)).toEqual(MONTHS.map((it) => it.toJSON().slice(0, 10)));
    },
  );

  it('reads Indonesian as people write it', () => {
    expect(dates('d', ['Senin, 2 Maret 2020', '17-Agt-20', '1 Okt. 2020'])).toEqual([
      '2020-03-02',
      '2020-08-17',
      '2020-10-01',
    ]);
    expect(timeOf(read('Bulan', ['Mei 2021', 'AGUSTUS 2021']))).toMatchObject({
      period: 'month',
      values: ['2021-05-01', '2021-08-01'],
    });
  });

  it('refuses a name that is another month in another language', () => {
    expectError(() => read('d', ['1 listopada 2020']), 'ambiguous-data', /by the language/);
  });
});

describe('time across the columns', () => {
  const WIDE =
    'Cases by day\nProvince,Country,Lat,1/12/20,1/13/20\nA,X,1.5,1,3\nB,X,2.5,10,30\n,Y,0,7,8';

  it('turns dates, and keeps the labels', () => {
    expect(valuesOf(readTable(WIDE, { where: 'Country=Y' }))).toEqual({
      date: ['2020-01-12', '2020-01-13'],
      Province: [null, null],
      Country: ['Y', 'Y'],
      Lat: [0, 0],
      value: [7, 8],
    });
    const table = readTable(WIDE, { where: 'Country=X', sum: true, cumulative: 'value' });
    expect(valuesOf(table)).toEqual({ date: ['2020-01-12', '2020-01-13'], value: [null, 22] });
  });

  it.each([
    ['country,2018,2019,2020\nA,4,5,6', [2018, 2019, 2020]],
    ['day,0,5,10\ncases,4,5,6', [0, 5, 10]],
    ['region,43831,43838,43845\nA,4,5,6', ['2020-01-01', '2020-01-08', '2020-01-15']],
    ['Provinsi,Minggu 7,Minggu 8,Minggu 9\nA,4,5,6', [7, 8, 9]],
    ['region,Jan-21,Feb-21,Mar-21\nA,4,5,6', ['2021-01-01', '2021-02-01', '2021-03-01']],
    ['region,X1.22.20,X1.23.20,X1.24.20\nA,4,5,6', ['2020-01-22', '2020-01-23', '2020-01-24']],
    ['Bulan;2019;2020;2021\nMei;4;5;6', ['2019-05-01', '2020-05-01', '2021-05-01']],
    [
      'region,2021-W01,2021-W02,2021-W03,Total\nA,4,5,6,15',
      ['2021-01-04', '2021-01-11', '2021-01-18'],
    ],
    ['Tahun;Januari;Februari;Maret\n2021;4;5;6', ['2021-01-01', '2021-02-01', '2021-03-01']],
  ])('turns %j', (text, times) => {
    const table = readTable(text);
    expect([timeOf(table).values, valuesOf(table).value]).toEqual([times, [4, 5, 6]]);
  });

  it.each([
    'From,2020-01-01,2020-03-01\nday,a,b\n1,2,3\n2,4,6',
    'site,a,b,c\nA,1,2,3\nB,4,5,7',
    'day,2020-03-01,2020-04-01\n1,5,6\n2,4,5',
    'day,year1,year2,year3\n1,5,6,7\n2,4,5,7',
    'id,onset,report\nA,2020-01-01,2020-01-02\nB,2020-01-03,2020-01-04',
  ])('does not turn %j', (text) => {
    expect(readTable(text).lines).toHaveLength(2);
    expect(valuesOf(readTable(text))).not.toHaveProperty('value');
  });

  it('takes 1,200 days', () => {
    const days = Array.from({ length: 1200 }, (_, k) => new Date(Date.UTC(2020, 0, 1 + k)));
    const header = days.map((day) => day.toLocaleDateString('en-US', { timeZone: 'UTC' }));
    const rows = [1, 2, 3].map((rate) => [`R${rate}`, ...days.map((_, k) => rate * k)]);
    const table = readTable([['region', ...header], ...rows].join('\n'), {
      cumulative: 'value',
      sum: true,
    });
    expect(valuesOf(table).value).toEqual([0, ...Array(1199).fill(6)]);
  });
});

describe('a year that is written once', () => {
  it.each([
    ['year,month,r', ['2020,Jan,A', ',Jan,B', '2021,Feb,A', ',Feb,B'], 'r=B', 'year,month'],
    ['y,m,r', ['2020,1,B', '2021,1,A', ',2,B'], 'r=B', 'y,m'],
    ['r,year,month', ['B,2020,1', 'A,2021,1', 'B,,2'], 'r=B', undefined],
  ])('holds in the rows that "where" keeps of %s', (header, rows, where, time) => {
    const table = readTable([header, ...rows].join('\n'), { where, time, timeFormat: 'month' });
    expect(timeOf(table).values).toEqual(['2020-01-01', '2021-02-01']);
  });

  it('can be asked for', () => {
    const options = { time: 'year,week', weeks: 'iso', where: 'year=2020' };
    expect(dates('year;week', ['2019;52', '2020;2', ';3'], options)).toHaveLength(2);
  });

  it.each([undefined, 'r=A'])('ends with a warning where the weeks start again', (where) => {
    const options = { time: 'year,week', weeks: 'iso', where };
    const table = read('year;week;r', ['2019;2;A', ';52;B', ';3;A'], options);
    expect(timeOf(table).values.at(-1)).toBeNull();
    expect(table.warnings).toEqual([expect.stringMatching(/Row 4: .*"year" is empty/)]);
  });
});

it('notices a year of two digits that stands first', () => {
  const days = ['21/03/01', '21/03/02', '21/03/03'];
  expect(read('date', days).warnings).toEqual([expect.stringMatching(/may be 2021-03-01.*ymd/)]);
  expect(read('date', days, { dateOrder: 'ymd' }).warnings).toEqual([]);
  const weeks = ['21.03.24', '21.03.31', '21.04.07', '21.04.14'];
  expectError(() => read('date', weeks), 'ambiguous-data', /--date-order/);
  const months = Array.from(
    { length: 72 },
    (_, k) => `15/${(k % 12) + 1}/${15 + Math.floor(k / 12)}`,
  );
  for (const plain of [['1/22/20', '1/23/20'], ['13/03/20', '14/03/20', '19/03/20'], months])
    expect(read('date', plain).warnings).toEqual([]);
});

it('counts a case on its written day, and otherwise warns of a zone that moves the day', () => {
  const stamps = ['2020-03-02T00:00:00+01:00', '2020-03-08T23:00-05:00', '2020-03-09T00:00+0100'];
  expect(valuesOf(read('onset', stamps, { count: 'week' }))).toEqual({
    onset: ['2020-03-02', '2020-03-09'],
    count: [2, 1],
  });
  expect(read('date', stamps, { first: '2020-03-02' }).warnings).toEqual([
    expect.stringMatching(/another day in UTC, 2020-03-01/),
  ]);
  expect(read('date', ['2020-03-02T12:00+01:00', '2020-03-03T12:00+01:00']).warnings).toEqual([]);
});

it.each([
  ['week_ending', 'week', ['2020-03-07', '2020-03-14'], ['2020-03-01', '2020-03-08']],
  ['WeekEndDate', 'week', ['2020-03-07', '2020-03-14'], ['2020-03-01', '2020-03-08']],
  ['calendar week', 'week', ['2020-03-07', '2020-03-14'], ['2020-03-07', '2020-03-14']],
  ['month end', 'month', ['2020-01-31', '2020-02-29'], ['2020-01-01', '2020-02-01']],
])('finds the first days of the periods under %s', (name, timeFormat, written, values) => {
  expect(timeOf(read(name, written, { timeFormat }))).toMatchObject({ period: timeFormat, values });
});

it.each([
  ['date,n\n01-Mar,1\n02-Mar,2', { sum: true }, /"01-Mar" .* has no year/],
  ['date,n\n13/03,1\n14/03,2', { sum: true }, /has no year/],
  ['region,Nov,Dec,Jan\nA,1,2,3', { sum: true }, /"Nov" .* has no year/],
  ['season,n\n2018-2019,1\n2019-2020,2', { sum: true }, /is a season/],
  ['season,week,n\n2019/20,52,1\n2019/20,1,2', { time: 'season,week' }, /is a season/],
  ['id,onset\n1,2020-03-01\n2,2020-03-03\n3,unknown', { count: 'day' }, /'onset!=unknown'/],
])('names the cause that %j has no times', (text, options, message) => {
  expectError(() => readTable(text, options), 'invalid-data', message);
});

it('warns of weeks that are read as decimals', () => {
  const weeks = ['2020.9', '2020.10'];
  for (const name of ['week', 't'])
    expect(read(name, weeks).warnings).toEqual([expect.stringMatching(/decimal.*2020-W08/)]);
  expect(read('year', ['2020.25', '2020.5']).warnings).toEqual([]);
});

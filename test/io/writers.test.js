import { expect, it } from 'vitest';
import { csvChunks } from '../../src/csv/write.ts';
import { jsonChunks } from '../../src/io/json.ts';

it('CSV keeps text as text, and numbers whole', () => {
  const columns = [
    ['=1+1', ['a,"b"', '-x', null]],
    ['x', [-1, 0.1 + 0.2, 1e-300]],
  ];
  expect([...csvChunks(columns)].join('')).toBe(
    `'=1+1,x\n"a,""b""",-1\n'-x,0.30000000000000004\n,1e-300\n`,
  );
});

it('JSON has typed arrays as lists', () => {
  const long = Float64Array.from({ length: 25_000 }, (_, i) => i / 7);
  const text = [
    ...jsonChunks({ long, none: undefined, 'a"': [{ b: new Int32Array(0) }, 'c'] }),
  ].join('');
  expect(JSON.parse(text)).toEqual({ long: [...long], 'a"': [{ b: [] }, 'c'] });
});

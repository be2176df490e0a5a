import { defineModel, models } from 'epifrac';
import katex from 'katex';
import { describe, expect, it } from 'vitest';
import { reportHtml } from '../../src/report/html.ts';
import { reportLatex } from '../../src/report/latex.ts';
import { buildReport } from '../../src/report/report.ts';
import { termsOf } from '../../src/report/terms.ts';
import { decode, HOSTILE, readFigure, upTo } from '../plot/read-svg.js';
import { AWKWARD_GROUPS } from './models.js';

const titles = ({ sections }) => sections.map(({ title }) => title);
const TAGS =
  /^(html|head|meta|title|style|body|header|nav|main|section|h[123]|p|a|ul|li|div|span|wbr|figure|table|thead|tbody|tr|th|td|m[a-z]+|semantics|annotation)$/;

/** Checks that a page is inert and whole, and returns its text. */
function readPage(html) {
  for (const [svg] of html.matchAll(/<svg.*?<\/svg>/gs)) readFigure(svg);
  const rest = html.replace(/<svg.*?<\/svg>/gs, '');
  expect(
    [...rest.matchAll(/<(\w+)/g)].map(([, name]) => name).filter((name) => !TAGS.test(name)),
  ).toEqual([]);
  expect(rest).not.toMatch(/ src=| href="[^#]|url\(|@import|NaN|undefined|\[object/);
  for (const [, id] of rest.matchAll(/href="#(.*?)"/g)) expect(rest).toContain(`id="${id}"`);
  return decode(rest.replace(/<[^>]*>/g, ''));
}

/** Checks that a document is plain ASCII with balanced groups, and that KaTeX accepts its displays. */
function readLatex(latex) {
  expect(latex).toMatch(/^[ -~\n]*$/);
  const body = latex.slice(latex.indexOf('\\begin{document}'));
  const bare = body.replace(/\\[^a-z]/gi, '');
  const count = (sign) => bare.split(sign).length - 1;
  expect([count('{') - count('}'), count('$') % 2, count('#')]).toEqual([0, 0, 0]);
  expect(bare).not.toMatch(/%./);
  for (const [display] of body.matchAll(/\\begin\{align\*\}.*?\\end\{align\*\}/gs)) {
    katex.renderToString(display.replace(/\\fitted\{.*?\}/g, '\\text'), {
      displayMode: true,

      strict: false,
    });
  }
  return body;
}

it.each(Object.keys(models))('%s gets every section, in both formats', (name) => {
  const report = buildReport(models[name]);
  const sections = [
    'Model',
    'Parameters',
    'Reproduction number',
    'Sensitivity',
    'Equilibria',
    'Simulation',
    'Stochastic equations',
  ];
  expect(titles(report).slice(0, 7)).toEqual(sections);
  const html = reportHtml(report);
  expect(html.match(/<figure>/g).length).toBe(4 + Object.keys(models[name].strata ?? {}).length);
  for (const text of [readPage(html), readLatex(reportLatex(report))])
    expect(text).toMatch(/Routh table/);
});

describe('the report on SIS, whose results are known in closed form', () => {
  const latex = reportLatex(buildReport(models.sis, { parameters: { beta: 2 } }));

  it.each([
    String.raw`\frac{\mathrm{d}I}{\mathrm{d}t} &= \frac{\beta \, S \, I}{N} - \gamma \, I - d \, I`,
    String.raw`$\beta$ & $2$ & transmission rate; set for this report`,
    String.raw`$\mathcal{R}_0 = 4$`,
    String.raw`$\gamma$ & $-0.5$`,
    String.raw`$I$ & $0$ & $75$`,
    String.raw`$\lambda^{0}$ & $-1.5$`,
    '$I$ & $75$ & $25$ & $75$',
    'major outbreak with probability $0.9375$',
    String.raw`\sqrt{\gamma \, I} \, \mathrm{d}W_{2}`,
    '$W_{2}$ & recovery',
  ])('has %s', (text) => expect(latex).toContain(text));
});

it('judges stability at the highest of the orders, and leaves α to a model that uses it', () => {
  const latex = reportLatex(buildReport(models.hbv, { orders: [0.6, 0.9, 0.7] }));
  expect(latex).toContain('Stability is judged at order $0.9$');
  expect(latex).toContain('D^{q} S &=');
  expect(reportLatex(buildReport(models.hbv, { orders: [{ I: 0.7 }] }))).toMatch(
    /D\^\{1\} S &=.*D\^\{0\.7\} I &=/s,
  );
});

it('keeps hostile text as text', () => {
  const model = defineModel({
    name: HOSTILE,
    description: `[${HOSTILE}\u0000`,
    timeUnit: HOSTILE,
    compartments: { ['__proto__']: 99, é_1: 1 },
    parameters: { constructor: { value: 0.01, description: HOSTILE } },
    flows: [
      { name: HOSTILE, from: '__proto__', to: 'é_1', rate: 'constructor * __proto__ * é_1' },
      { from: 'é_1', to: '__proto__', rate: 'if(é_1 > 5, 0.5, 0.25) * é_1' },
    ],
    infected: ['é_1'],
    until: 10,
  });
  const report = buildReport(model);
  expect(readPage(reportHtml(report)).split(HOSTILE).length - 1).toBe(6);
  const latex = readLatex(reportLatex(report));
  expect(latex).not.toMatch(/\\input|<script/);
  expect(latex).toContain(String.raw`100\% \$x\$ \& 'y' \textbackslash{}input\{z\}`);
});

it('keeps the labels of groups as text', () => {
  const report = buildReport(defineModel(AWKWARD_GROUPS));
  expect(readPage(reportHtml(report))).toContain(AWKWARD_GROUPS.strata.a_b.join(', '));
  expect(readLatex(reportLatex(report))).not.toMatch(/\\input/);
});

it('says why a part is missing', () => {
  const report = buildReport(
    defineModel({
      compartments: { x: 1 },
      parameters: { k: { times: [0, 5], values: [1, 0.5] } },
      equations: { x: '-k * x' },
    }),
  );
  expect(titles(report)).toEqual(['Model', 'Parameters', 'Simulation']);
  expect(report.warnings.join(' ')).toMatch(/time.*no horizon/s);
  expect(readLatex(reportLatex(report))).toContain(
    'in steps of $1$ from $t = 0$, $0.5$ from $t = 5$',
  );
  for (const warning of report.warnings) expect(readPage(reportHtml(report))).toContain(warning);
});

it('says what it leaves out of a large model', () => {
  const names = upTo(209).map((k) => `x${k}`);
  const report = buildReport(
    defineModel({
      compartments: Object.fromEntries(names.map((name) => [name, 1])),
      equations: Object.fromEntries(names.map((name) => [name, `t - ${name}`])),
      until: 1,
    }),
    { points: 5 },
  );
  expect(readLatex(reportLatex(report))).toContain('These are the first 200 of 210 equations.');
});

it('breaks a formula only between whole terms', () => {
  const fraction = String.raw`\frac{a + b}{c - d}`;
  expect(termsOf(String.raw`-x + ${fraction} - \left(y + z\right)`)).toEqual([
    '-x',
    `+ ${fraction}`,
    String.raw`- \left(y + z\right)`,
  ]);
  const pieces = termsOf(
    String.raw`\left(${upTo(20)
      .map((k) => `x_{${k}}`)
      .join(' + ')}\right) \, y`,
  );
  expect([pieces.length, pieces[0], pieces[20]]).toEqual([
    21,
    String.raw`\bigl(x_{0}`,
    String.raw`+ x_{20}\bigr) \, y`,
  ]);
});

describe('a model with', () => {
  const sis = {
    compartments: { S: 99, I: 1 },
    parameters: { beta: 4 },
    flows: [
      { from: 'S', to: 'I', rate: 'beta * S * I / 100' },
      { from: 'I', to: 'S', rate: 'I' },
    ],
    infected: ['I'],
    until: 10,
  };
  const written = (spec, options) => {
    const report = buildReport(defineModel({ ...sis, ...spec }), options);
    const html = reportHtml(report);
    expect(html).not.toMatch(/<code>|There is no figure/);
    return { report, page: readPage(html), latex: readLatex(reportLatex(report)) };
  };

  it('events lists them, and runs with them', () => {
    const events = [
      { name: 'lockdown', when: 'I > 50 && !(t > 9)', after: 2, atStart: true, set: { beta: 0 } },
      { name: 'cure', at: [5, 6], every: 20, move: { from: 'I', to: 'S', share: 1 } },
    ];
    const { report, latex } = written({ events });
    expect(titles(report).slice(0, 3)).toEqual(['Model', 'Parameters', 'Events']);
    expect(latex).toContain(
      String.raw`lockdown & Each time that $I > 50 \land \lnot \left(t > 9\right)$ turns true, or is true at the start, after a delay of $2$: sets $\beta$ to $0$.`,
    );
    expect(latex).toContain(
      'cure & At the times $5$, $6$, and then at intervals of $20$: moves the share $1$ of $I$ to $S$.',
    );
    // The logistic curve 75 / (1 + 74 e^−3t) is at 50 when t = ln(148) / 3.
    expect(latex).toContain(`lockdown & $${(Math.log(148) / 3 + 2).toPrecision(6)}$`);
    expect(latex).toMatch(/\$I\$ & \$74\.\d+\$ & \$3\.66\$ & \$0\$/);
    expect(report.warnings[0]).toMatch(/without its events/);
  });

  it('an event whose name is markup keeps it as text', () => {
    const name = '<script>$\\input{x}% & #';
    const { page, latex } = written({ events: [{ name, at: 1, move: { from: 'I', share: 0.1 } }] });
    expect(page).toContain(name);
    expect(latex).not.toContain('\\input');
  });

  it('order in an expression has the values of the highest order', () => {
    const { report, latex } = written(
      { parameters: { beta: '16^order' } },
      { orders: [0.25, 0.5] },
    );
    expect(latex).toContain('$\\beta$ & $4$');
    expect(latex).toContain('$\\mathrm{order}$ & $0.5$');
    expect(latex).toContain('\\mathcal{R}_0 = 4');
    expect(latex).not.toMatch(/does not depend on the order|stable at every common order/);
    expect(report.warnings[0]).toMatch(/those at order 0.5/);
  });

  it('an equation beside its flows, an amount in symbols and every function is typeset', () => {
    const W =
      'ln(2) + log10(2) + ceil(a) + tan(a) + asin(a) + acos(a) + atan(a) + sinh(a) + cosh(a) + gammaFunction(a) + (a > 0 || !a) - W';
    const { latex } = written({
      compartments: { ...sis.compartments, W: 0 },
      parameters: { beta: 4, a: 0.5, k: 2 },
      flows: [sis.flows[0], { change: { I: '-k', S: 'k' }, rate: 'I' }],
      equations: { W },
    });
    expect(latex).toMatch(/\\mathrm\{d\}W &= .*\\ln/);
    expect(latex).toContain('k \\, \\sqrt{I}');
  });
});

it('the working in symbols comes in order, and each name is defined once, after its first use', () => {
  const latex = readLatex(reportLatex(buildReport(models.mseicr)));
  const lefts = [
    'k_{1}',
    'S^{0}',
    '\\mathbf{F}',
    '\\mathcal{R}_0',
    'I^{*}',
    '\\mathbf{J}',
    'a_{3}',
    'b_{4}',
    'a',
  ];
  const places = lefts.map((left) => latex.indexOf(`  ${left} &= `));
  expect(places).toEqual(places.filter((place) => place > 0).toSorted((a, b) => a - b));
  for (const name of new Set(latex.match(/\b[kAab]_\{\d\}/g)))
    expect(latex.split(`  ${name} &= `).length, name).toBe(2);
  expect(reportLatex(buildReport(models.mseicr, { symbolic: false }))).not.toContain('k_{1}');
});

import { BLUE, GRID, INK, MUTED, PAPER, RULE } from '../plot/draw/colours.js';
import { FONT } from '../plot/draw/text.js';

/** The widths at which each figure is drawn, by the class that shows it. */
export const WIDTHS = { roomy: 760, narrow: 360 } as const;

export const STYLE = `
body { max-width: ${WIDTHS.roomy}px; margin: 0 auto; padding: 2.5rem 1rem 4rem; color: ${INK};
  background: ${PAPER}; font: 16px/1.55 ${FONT}; overflow-wrap: break-word; }
h1 { margin: 0 0 0.5rem; font-size: 2rem; line-height: 1.2; }
h2 { margin: 2.75rem 0 0.75rem; padding-bottom: 0.3rem; border-bottom: 1px solid ${RULE}; font-size: 1.35rem; }
h3 { margin: 2rem 0 0.5rem; font-size: 1.05rem; }
p, ul { margin: 0.75rem 0; }
ul { padding-left: 1.25rem; }
header > p:first-of-type { color: ${MUTED}; font-size: 1.1rem; }
nav { display: flex; flex-wrap: wrap; gap: 0.25rem 1.25rem; margin-top: 1.25rem; }
a { color: ${BLUE}; text-underline-offset: 0.2em; }
math { font-family: 'Latin Modern Math', 'STIX Two Math', 'Cambria Math', 'DejaVu Math TeX Gyre', math; }
math { font-size: 1.08em; }
mi[mathvariant='bold'] { font-weight: bold; text-transform: none; }
msup > mo, msup > mrow > mo { font-feature-settings: 'ssty'; }
mtd { padding: 0.25em 0.45em; }
mtable[columnalign^='right'] mtd { text-align: right; text-align: -webkit-right; }
.wide { margin: 1rem 0; padding: 2px 0; overflow: auto hidden; }
.equations { display: grid; grid-template-columns: max-content auto; justify-content: start;
  gap: 0.7rem 0; align-items: baseline; padding: 0.2rem 0 0.2rem 1.5rem; }
.equations .katex { display: inline-block; padding: 0.1rem 0; }
td .katex { display: inline-block; }
.left { text-align: right; }
table { border-collapse: collapse; font-size: 0.93rem; }
th, td { padding: 0.3rem 1.75rem 0.3rem 0; border-bottom: 1px solid ${GRID}; text-align: left; vertical-align: baseline; }
th:last-child, td:last-child { padding-right: 0; }
th { border-bottom-color: ${RULE}; }
.l, .r { white-space: nowrap; }
.r { text-align: right; }
.p { min-width: 10rem; }
figure { margin: 1.25rem 0; }
svg { display: block; width: 100%; height: auto; }
.narrow { display: none; }
@media screen and (max-width: 560px) {
  body { padding-top: 1.5rem; }
  .equations { padding-left: 0; }
  th, td { padding-right: 1rem; }
  .roomy { display: none; }
  .narrow { display: block; }
}
@media print {
  body { padding: 0; font-size: 10pt; }
  nav { display: none; }
  h2, h3 { break-after: avoid; }
  figure, tr { break-inside: avoid; }
  .wide { overflow: visible; }
}
`;

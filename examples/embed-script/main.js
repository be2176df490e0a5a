// A page with no build step. Copy the package's dist/browser beside it, and serve this folder:
//   cp -r node_modules/epifrac/dist/browser epifrac
import { ensemble, models } from './epifrac/epifrac.js';
import { plot } from './epifrac/plot.js';

const progress = document.querySelector('progress');
const result = await ensemble(models.sis, {
  runs: 2000,
  seed: 1,
  workers: 2,
  onProgress: (share) => (progress.value = share),
});
progress.remove();

const finding = `It died out in a share ${result.extinct.at(-1)} of ${result.runs} runs.`;
document.querySelector('output').textContent = [finding, ...result.warnings].join(' ');
// plot escapes every name, so its SVG is safe as markup.
document.querySelector('figure').innerHTML = plot(result);

// `vite build` needs no setting. The development server repacks each package and loses its workers
// on the way, so it is given epifrac's browser build to serve as it is.
import { createRequire } from 'node:module';
import { join } from 'node:path';

const manifest = createRequire(import.meta.url).resolve('epifrac/package.json');
const browserBuild = (file) => join(manifest, '../dist/browser', file);

const development = {
  resolve: {
    alias: { 'epifrac/plot': browserBuild('plot.js'), epifrac: browserBuild('epifrac.js') },
  },
  optimizeDeps: { exclude: ['epifrac'] },
};

export default ({ command }) => (command === 'serve' ? development : {});

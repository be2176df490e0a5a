// What every worker runs. The build bundles it into one script, which parallel/script.ts holds as text.
import { open as ensemble } from './ensemble/session.js';
import { open as fit } from './inference/fit/session.js';
import { open as sweep } from './inference/sweep/session.js';
import { serve } from './parallel/serve.js';

serve({ ensemble, fit, sweep });

import { serve } from '../../src/parallel/serve.ts';
import { open } from './session.js';

serve({ squares: open });

import { serve } from '../../dist/esm/parallel/serve.js';
import { open } from './session.js';

serve(open);

import { serve } from '../parallel/serve.js';
import { open } from './session.js';

serve(open);

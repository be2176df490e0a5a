import { serve } from '../parallel/serve.js';
import { open } from './sweep/session.js';

serve(open);

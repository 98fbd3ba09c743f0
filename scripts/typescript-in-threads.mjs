// Lets worker threads load the TypeScript source under test. On Node 20, `--import tsx` alone does not reach them.
import { register } from 'tsx/esm/api';

register();

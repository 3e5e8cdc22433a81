import t from 'tap';
import { IS_LONG_RUN } from './tools.js';

/** Stands for `t` in a soak test, which only `npm run test:long` runs. */
export const long = { test: (...args) => (IS_LONG_RUN ? t.test(...args) : undefined) };

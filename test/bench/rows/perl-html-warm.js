import { perlRow } from './perl-html.js';

export default perlRow('The same five times over in one process', 5, 6);

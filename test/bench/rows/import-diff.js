import { importRow } from './import-all.js';

export default importRow('revstream/diff', 'import-diff', 0.67);

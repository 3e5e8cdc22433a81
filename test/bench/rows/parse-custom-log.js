import { customLogRow } from '../custom-log-row.js';

export default customLogRow('subjects', '%H|%an|%ae|%aI|%s');

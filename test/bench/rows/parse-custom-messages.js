import { customLogRow } from '../custom-log-row.js';

export default customLogRow('messages', '%H|%an|%ae|%aI|%s%n%b');

export * from '../../streams/core/public.js';
export { readGitLog, type ReadGitLogOptions } from '../git/log.js';

export * from '../../streams/core/public.js';
export { annotatePath } from '../annotate/annotate-path.js';
export { readOwners, type ReadOwnersOptions } from '../annotate/read-owners.js';
export type { AnnotatePathOptions } from '../annotate/trace-paths.js';

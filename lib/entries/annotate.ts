export * from '../../streams/core/public.js';
export { annotatePath, type AnnotatePathOptions } from '../annotate/annotate-path.js';

export * from '../../streams/core/public.js';
export type { AnnotatePathOptions } from './options.js';
export { annotatePath } from './pipeline.js';

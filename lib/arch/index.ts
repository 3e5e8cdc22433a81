export * from '../../streams/core/public.js';

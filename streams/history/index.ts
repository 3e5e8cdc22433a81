export * from '../core/public.js';
export type * from './events.js';

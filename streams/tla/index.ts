export * from '../core/public.js';
export { escapePika, unescapePika } from './escapes.js';
export {
  type ArchName,
  type ArchNameKind,
  archNameKind,
  compareArchNames,
  formatArchName,
  isArchName,
  parseArchName,
} from './names.js';

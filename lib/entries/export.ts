export * from '../../streams/core/public.js';
export {
  type ExportSummary,
  exportToGit,
  type ExportToGitOptions,
} from '../export/export-to-git.js';

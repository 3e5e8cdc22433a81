import { compareTree, MOST_FILES, openRepository } from '../blame.js';

export default {
  work: 'Every file of a git repository, annotated',
  against: '`git blame` for each file',
  target: 4,
  needs: ['sh', 'xargs'],
  prepare(context) {
    const repository = openRepository(context, 'edits');
    // The more files share the one pass, the more it must gain.
    if (repository.files.length > MOST_FILES) this.target = 20;
    return compareTree(this, repository, context.folder);
  },
};

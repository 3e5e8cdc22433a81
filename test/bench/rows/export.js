import { VERSION } from '../../helpers/arch.js';
import { archiveOf, exporting, inNewRepository, treesIn } from '../arch-input.js';

const REVISIONS = 300;

const REPLAY_EACH = `export GIT_DIR="$PWD/.git" GIT_WORK_TREE="$PWD/tree"
  git config user.name Peer; git config user.email peer@example.org; git config gc.auto 0
  printf '{arch}\\n.arch-ids\\n' > .git/info/exclude
  for revision in $(tla revisions -f "$1"); do
    if [ -d "$GIT_WORK_TREE" ]; then tla replay "$revision" >&2
    else tla get --no-pristine "$revision" tree >&2; cd tree; fi
    git add -A; git commit -q -m "$revision"
  done`;

export default {
  work: `${REVISIONS} Arch revisions into git, with \`git fast-import\``,
  against: '`tla replay` and `git commit` for each',
  target: 10,
  needs: ['tla', 'git', 'sh'],
  prepare({ folder }) {
    const input = archiveOf(folder, REVISIONS);
    return {
      input: 'about 20 files, 2 edited in each revision',
      ours: exporting(input),
      peer: inNewRepository(input.home, REPLAY_EACH, VERSION),
      sameAnswer: (ours, peer) =>
        treesIn(ours).length === REVISIONS && treesIn(ours).join() === treesIn(peer).join(),
    };
  },
};

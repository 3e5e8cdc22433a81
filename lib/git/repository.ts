// Git's answers to the interface in lib/repository.
export { annotateGit as annotate } from './annotate/trace.js';
export { gitChanges as changes } from './changes.js';
export { gitHistory as history } from './history.js';
export { gitLists as lists, logWithPaths as log } from './log.js';

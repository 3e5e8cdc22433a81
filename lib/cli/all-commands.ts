import * as annotate from './commands/annotate.js';
import * as browse from './commands/browse.js';
import * as bunches from './commands/bunches.js';
import * as changes from './commands/changes.js';
import * as diff from './commands/diff.js';
import * as exportCommand from './commands/export.js';
import * as highlight from './commands/highlight.js';
import * as history from './commands/history.js';
import * as inventory from './commands/inventory.js';
import * as log from './commands/log.js';
import { runRevstream } from './main.js';

await runRevstream({
  diff,
  log,
  inventory,
  annotate,
  highlight,
  history,
  changes,
  bunches,
  browse,
  export: exportCommand,
});

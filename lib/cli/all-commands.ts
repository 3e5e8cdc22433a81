import * as annotate from './commands/annotate.js';
import * as apply from './commands/apply.js';
import * as browse from './commands/browse.js';
import * as bunches from './commands/bunches.js';
import * as changes from './commands/changes.js';
import * as diff from './commands/diff.js';
import * as exportCommand from './commands/export.js';
import * as highlight from './commands/highlight.js';
import * as history from './commands/history.js';
import * as inventory from './commands/inventory.js';
import * as load from './commands/load.js';
import * as log from './commands/log.js';
import * as owners from './commands/owners.js';
import { runRevstream } from './main.js';

await runRevstream({
  owners,
  annotate,
  log,
  load,
  diff,
  apply,
  inventory,
  highlight,
  history,
  changes,
  bunches,
  browse,
  export: exportCommand,
});

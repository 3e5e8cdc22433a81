import { join } from 'node:path';
import { Linter } from 'eslint';
import t from 'tap';
import { layers } from '../eslint.layers.js';
import { ROOT } from './helpers/tools.js';

const config = {
  files: ['**/*.ts'],
  plugins: { own: { rules: { layers } } },
  rules: { 'own/layers': 'error' },
};
const complaints = (file, code) =>
  new Linter({ cwd: ROOT }).verify(code, config, join(ROOT, file)).map(({ message }) => message);

for (const [file, code, expected] of [
  ['lib/etl/new.ts', "import '../arch/tree/logs.js';", []],
  ['lib/system/new.ts', "import '../git/log.js';", [/lib\/git does not lie below lib\/system/]],
  ['lib/git/new.ts', "import('../arch/tree/logs.js');", [/does not lie below lib\/git/]],
  ['lib/arch/changeset/new.ts', "export * from '../tree/logs.js';", [/does not lie below/]],
  ['streams/tla/new.ts', "import '../diff/events.js';", [/does not lie below/]],
  ['streams/core/error.ts', "import './problem.js';", [/make a circle/]],
  ['streams/diff/read/new.ts', "import '../events.js';", []],
  ['streams/diff/read/new.ts', "import '../write/writer.js';", [/write does not lie below/]],
  ['streams/diff/syntax/new.ts', "import '../stages.js';", [/does not lie below/]],
  ['streams/diff/svn/new.ts', '', [/List this folder/]],
  ['lib/svn/new.ts', '', [/List this folder/]],
]) {
  const messages = complaints(file, code);
  t.match([messages.length, ...messages], [expected.length, ...expected], `${file}: ${code}`);
}

// A name that was released never disappears. The fixtures are never edited; a release adds its own.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ROOT } from '../helpers/tools.js';
import { readSurface } from './read-surface.js';

const FIXTURES = join(import.meta.dirname, 'fixtures');
const surface = readSurface(ROOT);

for (const release of readdirSync(FIXTURES)) {
  t.test(release, async (t) => {
    for (const line of readFileSync(join(FIXTURES, release), 'utf8').trim().split('\n')) {
      const [owner, names] = line.split(': ');
      const lost = (names.match(/\S+/g) ?? []).filter((name) => !surface[owner]?.includes(name));
      t.same(lost, [], owner);
    }
  });
}

t.test('what the types declare is there when the program runs', async (t) => {
  for (const [owner, names] of Object.entries(surface)) {
    const [, entry] = /^values of (.*)/.exec(owner) ?? [];
    if (entry) t.same(Object.keys(await import(entry)).sort(), names, entry);
  }
});

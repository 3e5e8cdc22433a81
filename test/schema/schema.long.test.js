import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import Ajv from 'ajv';
import { annotatePath, groupFilesSync, parseDiffSync, readLog } from 'revstream';
import t from 'tap';
import { PARSERS } from '../fuzz/parsers.js';
import { long } from '../helpers/long.js';
import { SAMPLE } from '../helpers/sample.js';
import { parseNdjson, revstream, ROOT } from '../helpers/tools.js';
import { SCHEMA_PATH, schemaFromTypes } from './from-types.js';

const schema = createRequire(import.meta.url)('revstream/events.schema.json');
const isEvent = new Ajv({ allowUnionTypes: true }).compile(schema);

async function droppedFrom(archive) {
  const { checkpoint } = (await readLog(archive, { checkpoints: true }).toArray()).at(-1);
  return readLog(archive, {
    revision: 'tally--devel',
    resume: checkpoint,
    checkpoints: true,
  }).toArray();
}

long.test('the shipped schema is that of the types', async (t) => {
  t.ok(readFileSync(SCHEMA_PATH, 'utf8') === schemaFromTypes(), 'if not, run: npm run schema');
});

t.test('real output of every type fits it', async (t) => {
  const tree = join(SAMPLE, 'tree');
  const archive = join(SAMPLE, 'archive');
  const commands = [
    ['inventory', tree],
    ['log', archive],
    ['log', archive, '--rows', 'files'],
    ['history', tree],
    ['bunches', tree],
    ['browse', archive],
    ['annotate', tree, '--archive', archive],
    ['annotate', tree, '--archive', archive, '--summary'],
    ['highlight', join(tree, 'bin/tally')],
    ['highlight', join(ROOT, 'eslint.config.js')],
  ];
  const events = [
    ...commands.flatMap((args) => parseNdjson(revstream([...args, '--format', 'ndjson']).stdout)),
    ...Object.values(PARSERS).flatMap(({ parse, samples }) =>
      samples.flatMap((bytes) => parse(bytes, { onError: 'emit' })),
    ),
    ...groupFilesSync(parseDiffSync('--- a\n+++ b\n@@ -1,9 +1 @@\n-a\n+b\n', { lenient: true })),
    ...(await annotatePath(tree).toArray()),
    ...(await readLog(join(ROOT, 'test/lib/etl/fixtures/version-1/log'), {
      checkpoints: true,
    }).toArray()),
    ...(await droppedFrom(archive)),
  ];
  t.same(events.filter((event) => !isEvent(event)).slice(0, 3), []);

  const types = Object.values(schema.definitions).flatMap(
    ({ properties }) => properties?.type?.const ?? [],
  );
  t.same([...new Set(events.map(({ type }) => type))].sort(), types.sort());
  t.notOk(isEvent({ type: 'file-end', added: 1 }));
  t.notOk(isEvent({ type: 'file-end', added: 1, deleted: 0, extra: true }));
});

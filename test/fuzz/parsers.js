// Every parser, with the project's own fixtures for it and what must hold of its events.
import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as revstream from 'revstream';
import { ROOT } from '../helpers/tools.js';

function fixtures(folder, pattern) {
  const paths = readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name))
    .filter((path) => pattern.test(path));
  assert(paths.length > 0, `no fixture in ${folder} matches ${pattern}`);
  return paths.sort().map((path) => readFileSync(path));
}

const face = (name, samples, check) => ({
  stage: revstream[name],
  parse: revstream[`${name}Sync`],
  samples,
  check,
});

/** Input that is converted as it is read cannot be compared with what is written back. */
const isReadAsIs = (bytes) =>
  !bytes.includes(0x1b) &&
  !bytes.subarray(0, 4).some((byte) => [0, 0x1f, 0xfe, 0xff].includes(byte));

function render(events) {
  for (const renderer of ['renderHtmlSync', 'renderAnsiSync', 'renderXmlSync'])
    revstream[renderer](events);
}

function checkDiff(events, bytes) {
  render(events);
  // Input with no line feed may be refused whole, for ending its lines in CR.
  if (!isReadAsIs(bytes) || !bytes.includes('\n')) return;
  assert(revstream.formatDiffSync(events).equals(bytes), 'the diff does not write back');
}

function checkLog(events) {
  render(events);
  try {
    revstream.annotateSync(events);
  } catch (error) {
    if (!(error instanceof revstream.RevstreamError)) throw error;
  }
}

function checkPerl(events, bytes) {
  render(events);
  if (!isReadAsIs(bytes)) return;
  assert(
    events.every(({ type }) => type === 'line'),
    'the tokenizer refuses text',
  );
  const joined = events
    .map(({ tokens, eol }) => tokens.map(({ text }) => text).join('') + eol)
    .join('');
  const withoutBom = (text) => text.replace(/^\uFEFF+/, '');
  assert(
    !isUtf8(bytes) || withoutBom(joined) === withoutBom(bytes.toString()),
    'tokens do not join back',
  );
}

const gitLogs = fixtures('test/fuzz/fixtures', /\.log$/);
const archLogs = fixtures('examples/sample/archive', /\/log$/);
const customLog = (name, pretty) => ({
  stage: (options) => revstream.parseGitLog({ ...options, pretty }),
  parse: (bytes, options) => revstream.parseGitLogSync(bytes, { ...options, pretty }),
  samples: fixtures('test/fuzz/fixtures', new RegExp(`${name}\\.custom$`)),
  check: render,
});
const tlaOutput = (pattern) => fixtures('test/streams/tla/fixtures', pattern);

export const PARSERS = {
  diff: face(
    'parseDiff',
    [...fixtures('test/streams/diff/fixtures', /\.diff$/), ...gitLogs],
    checkDiff,
  ),
  'git-log': face('parseGitLog', gitLogs, checkLog),
  mailbox: face('parseGitLog', fixtures('test/fuzz/fixtures', /mailbox\.log$/), checkLog),
  'one-line-format': customLog('one-line', 'format:%h -%d %s (%cr) <%an>'),
  'open-format': customLog('open-message', '=== %H %ai%d%n%an%n%s%n%n%b'),
  'closed-format': customLog('closed-message', '%B%x00%h%x00%<(20,trunc)%an%x1e'),
  'arch-log': face(
    'parseArchLog',
    [...archLogs, ...fixtures('test/streams/log/fixtures', /./)],
    checkLog,
  ),
  log: face('parseLog', [...gitLogs, ...archLogs]),
  inventory: face('parseInventory', tlaOutput(/inventory[^/]*$/)),
  changes: face('parseChanges', tlaOutput(/changes[^/]*$/)),
  revisions: face('parseRevisions', tlaOutput(/(logs|revisions)[^/]*$/)),
  browse: face('parseBrowse', tlaOutput(/browse[^/]*$/)),
  'merge-log': face('parseMergeLog', tlaOutput(/merge[^/]*$/)),
  perl: face(
    'tokenizePerl',
    [
      ...fixtures('test/streams/perl/fixtures', /\.pl$/),
      ...fixtures('examples/sample/tree', /\.pm$/),
    ],
    checkPerl,
  ),
  ndjson: face('fromNdjson', fixtures('test/lib/etl/fixtures', /output$/)),
};

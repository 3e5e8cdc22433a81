// Usage: apply-patch.js revstream|jsdiff FILE PATCH. Prints the patched file.
import { readFileSync } from 'node:fs';

const [library, ...paths] = process.argv.slice(2);
const [content, patch] = paths.map((path) => readFileSync(path, 'utf8'));

if (library === 'jsdiff') {
  process.stdout.write((await import('diff')).applyPatch(content, patch));
} else {
  const { applyHunks, parseDiffSync } = await import('revstream/diff');
  const hunks = parseDiffSync(patch).filter(({ type }) => type === 'hunk');
  process.stdout.write(applyHunks(content, hunks));
}

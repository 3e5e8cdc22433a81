// Usage: log-to-ndjson.js FILE. The README's pipeline.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { parseGitLog, toNdjson } from 'revstream';

await pipeline(createReadStream(process.argv[2]), parseGitLog(), toNdjson(), process.stdout);

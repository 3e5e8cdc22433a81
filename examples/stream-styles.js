// Usage: node examples/stream-styles.js DIFF
// Lists the files of a diff three times: with `for await`, with stream.compose, and from fetch.
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:http';
import { compose } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { parseDiff } from 'revstream/diff';

const path = process.argv[2];
if (!path) throw new Error('Usage: node examples/stream-styles.js DIFF');

async function* pathsOf(events) {
  for await (const event of events) if (event.type === 'file') yield event.newPath ?? event.oldPath;
}

async function print(style, paths) {
  for await (const name of paths) console.log(`${style}: ${JSON.stringify(name)}`);
}

// A stage is an async iterable. Unlike pipe(), pipeline() also passes on the errors of the source.
await pipeline(createReadStream(path), parseDiff(), (events) =>
  print('for await', pathsOf(events)),
);

// compose() makes one reusable stream of a stage and a generator.
const listFiles = () => compose(parseDiff({ hunks: false }), pathsOf);
await pipeline(createReadStream(path), listFiles(), (paths) => print('compose', paths));

// pipeline() takes the body of a response as it is. Transform.toWeb() would fit too, but it reads
// thousands of chunks ahead of a slow consumer.
const server = createServer((_, response) => createReadStream(path).pipe(response));
await once(server.listen(0, '127.0.0.1'), 'listening');
try {
  const response = await fetch(`http://127.0.0.1:${server.address().port}/`);
  await pipeline(response.body, parseDiff(), (events) => print('fetch', pathsOf(events)));
} finally {
  server.close().closeAllConnections();
}

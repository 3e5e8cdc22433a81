// Joins each command of `revstream` into one file, which starts in half the time.
import { readdirSync } from 'node:fs';
import { build } from 'esbuild';

const folder = `${import.meta.dirname}/dist/lib/cli`;

const bundle = (name) =>
  build({
    stdin: {
      contents: `import * as command from './commands/${name}.js';
        import { runRevstream } from './main.js';
        runRevstream({ ${name}: command });`,
      resolveDir: folder,
    },
    // Beside program.js, so that what it finds from import.meta.url is still there.
    outfile: `${folder}/revstream-${name}.cjs`,
    define: { 'import.meta.url': '__filename' },
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20.19',
    logLevel: 'warning',
  });

const sources = readdirSync(`${import.meta.dirname}/lib/cli/commands`);
await Promise.all(sources.map((file) => bundle(file.replace(/\.ts$/, ''))));

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';

const HOST = '127.0.0.1';

async function freePort() {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a Redis on loopback that stores nothing, and ends it with this process. */
export async function startRedis() {
  const port = await freePort();
  const server = spawn('redis-server', ['--bind', HOST, '--port', port, '--save', ''], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.once('exit', () => server.kill());
  await new Promise((resolve, reject) => {
    let log = '';
    server.stdout.on('data', (text) => {
      if ((log += text).includes('Ready to accept connections')) resolve();
    });
    server
      .once('error', reject)
      .once('exit', () => reject(new Error(`Redis did not start:\n${log}`)));
  });
  return { connection: { host: HOST, port }, stop: () => server.kill() };
}

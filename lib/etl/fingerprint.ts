import { createHash } from 'node:crypto';
import { readSync } from 'node:fs';
import type { Fingerprint } from '../../streams/log/checkpoint.js';

const SAMPLES = 16;
const SAMPLE_SIZE = 64 * 1024;

export function takeFingerprint(descriptor: number, size: number): Fingerprint {
  const hash = createHash('sha256');
  const sample = Buffer.allocUnsafe(SAMPLE_SIZE);
  const stride = Math.max(SAMPLE_SIZE, (size - SAMPLE_SIZE) / (SAMPLES - 1));
  for (let index = 0; index < SAMPLES && index * stride < size; index++) {
    const position = Math.round(index * stride);
    const length = readSync(
      descriptor,
      sample,
      0,
      Math.min(SAMPLE_SIZE, size - position),
      position,
    );
    hash.update(sample.subarray(0, length));
  }
  return { size, sha256: hash.digest('hex') };
}

export function hasFingerprint(descriptor: number, { size, sha256 }: Fingerprint): boolean {
  return takeFingerprint(descriptor, size).sha256 === sha256;
}

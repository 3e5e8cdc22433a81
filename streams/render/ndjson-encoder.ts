/** Turns batches of events into the bytes of NDJSON. */
export class NdjsonEncoder {
  /** The result is valid until the next call. */
  encode(events: readonly object[]): Uint8Array {
    return Buffer.from(events.map((event) => `${JSON.stringify(event)}\n`).join(''));
  }
}

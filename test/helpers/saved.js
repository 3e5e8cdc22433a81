import { gzipSync } from 'node:zlib';

const crlf = (text) => text.replaceAll('\n', '\r\n');

/** The ways in which people save a command's output, each as a function of the clean text. */
export const SAVED_FORMS = {
  gzip: (text) => gzipSync(text),
  'a BOM': (text) => `\uFEFF${text}`,
  CRLF: crlf,
  'UTF-16 from PowerShell': (text) => Buffer.from(`\uFEFF${crlf(text)}`, 'utf16le'),
  'no final line feed': (text) => text.replace(/\n$/, ''),
  'a title': (text) => `Report for the release: all of it\n\n${text}`,
  'an underlined title': (text) => `Report\n======\n${text}`,
  'a shell prompt': (text) => `dev@host:~/app$ tla some-command -s\n${text}`,
  colours: (text) => text.replace(/^.+/gm, '\x1b[33m$&\x1b[m'),
};

/** Events without the byte offsets, which the way of saving changes. */
export const withoutOffsets = (events) => events.map((event) => ({ ...event, offset: undefined }));

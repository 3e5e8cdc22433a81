import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';

const crlf = (text) => text.replaceAll('\n', '\r\n');
const utf16 = (text) => Buffer.from(text, 'utf16le');

/** The ways in which people save a tool's output, as functions of its clean text. */
export const SAVED_FORMS = {
  clean: (text) => Buffer.from(text),
  gzip: (text) => gzipSync(text),
  'a BOM': (text) => Buffer.from(`\uFEFF${text}`),
  CRLF: (text) => Buffer.from(crlf(text)),
  'UTF-16 from PowerShell': (text) => utf16(`\uFEFF${crlf(text)}`),
  'UTF-16, big-endian': (text) => utf16(`\uFEFF${text}`).swap16(),
  'UTF-16 without a BOM': utf16,
  'Windows-1252': (text) => iconv.encode(text, 'windows-1252'),
  'a prompt above': (text) => Buffer.from(`Saved on Tuesday\n\nme@host:~/shop$ git log\n${text}`),
  'gzip of UTF-16': (text) => gzipSync(utf16(`\uFEFF${text}`)),
};

const SPELLING = new Set(['offset', 'bom', 'crlf', 'encoding']);

/** Events without the fields that tell how their input was saved. */
export const meaningOf = (events) =>
  JSON.parse(JSON.stringify(events, (key, value) => (SPELLING.has(key) ? undefined : value)));

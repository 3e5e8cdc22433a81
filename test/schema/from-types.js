import { join } from 'node:path';
import { createGenerator } from 'ts-json-schema-generator';
import { ROOT } from '../helpers/tools.js';

export const SCHEMA_PATH = join(ROOT, 'docs/events.schema.json');

/** The JSON Schema of the events, as the text of its file. */
export function schemaFromTypes() {
  const path = join(ROOT, 'streams/render/events.ts');
  const generator = createGenerator({ path, skipTypeCheck: true, encodeRefs: true });
  return `${JSON.stringify(generator.createSchema('RevstreamEvent'), null, 2)}\n`;
}

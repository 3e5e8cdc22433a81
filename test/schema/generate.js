import { writeFileSync } from 'node:fs';
import { SCHEMA_PATH, schemaFromTypes } from './from-types.js';

writeFileSync(SCHEMA_PATH, schemaFromTypes());

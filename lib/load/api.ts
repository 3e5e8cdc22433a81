import { checkOptions } from '../../streams/core/arguments.js';
import { checkPath } from '../system/files.js';
import { loadInputs, type LoadLogResult } from './load.js';
import { LOAD_OPTIONS, type LoadLogOptions } from './options.js';

/** Makes a SQLite database agree with each repository, Arch tree or archive, or saved log. */
export async function loadLog(
  database: string,
  sources: string | readonly string[],
  options: LoadLogOptions = {},
): Promise<LoadLogResult[]> {
  database = checkPath('the database', database);
  const inputs = [sources].flat().map((source) => ({ path: checkPath('each source', source) }));
  options = checkOptions('loadLog', options, LOAD_OPTIONS);
  const results: LoadLogResult[] = [];
  await loadInputs(database, inputs, options, (result) => results.push(result));
  return results;
}

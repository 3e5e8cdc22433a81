// A shallow clone cannot tell whether what lies beyond its cut is still reached, but the parents in
// the database often can. Going back from the cut through them either comes to the first commits, or
// to gaps: commits that neither the database nor the clone has. Anything may lie behind a gap, except
// what descends from it. So a revision is surely gone only if it was not met on the way, and it
// descends from every gap.
import type { Cut } from '../../streams/log/checkpoint.js';
import type { Holdings } from './holdings.js';

const BEYOND = `
  WITH RECURSIVE beyond (id) AS (
    SELECT value FROM json_each(?)
    UNION
    SELECT parent FROM beyond CROSS JOIN parents USING (id)
    WHERE repository = ? AND (position = 0 OR NOT ?))`;

const SPARE_BEYOND = `${BEYOND} DELETE FROM temp.doomed WHERE id IN (SELECT id FROM beyond)`;

const GAPS = `${BEYOND}
  SELECT id FROM beyond
  WHERE id NOT IN (SELECT id FROM temp.reached)
    AND NOT EXISTS (SELECT 1 FROM revisions WHERE id = beyond.id AND repository = ?)`;

/** What the clone reaches but does not pick is not behind any gap either. */
const SPARE_BEHIND_GAP = `
  WITH RECURSIVE later (id) AS (
    SELECT ?
    UNION
    SELECT parents.id FROM later CROSS JOIN parents ON parent = later.id WHERE repository = ?)
  DELETE FROM temp.doomed
  WHERE id NOT IN (SELECT id FROM later) AND id NOT IN (SELECT id FROM temp.reached)`;

/** Takes off the list of the doomed whatever the history may yet reach. */
export function spareBeyondCut(holdings: Holdings, cut: Cut, firstParent: boolean): void {
  const { database, repository } = holdings;
  const missing = [...cut.ends.values()].flatMap((parents) =>
    firstParent ? parents.slice(0, 1) : parents,
  );
  const walk = [JSON.stringify([...cut.ends.keys(), ...missing]), repository, Number(firstParent)];
  holdings.addTo('reached', cut.reached);
  database.write(SPARE_BEYOND, ...walk);
  for (const gap of database.all<{ id: string }>(GAPS, ...walk, repository)) {
    if (database.value('SELECT 1 FROM temp.doomed LIMIT 1') === undefined) return;
    database.write(SPARE_BEHIND_GAP, gap.id, repository);
  }
}

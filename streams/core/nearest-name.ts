/** The known name that the fewest edits lead to, whatever the letter case. */
export function nearestName(name: string, known: readonly string[]): string {
  const distances = known.map((each) => distance(name.toLowerCase(), each.toLowerCase()));
  return known[distances.indexOf(Math.min(...distances))] ?? '';
}

function distance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (const letter of from) {
    let left = Infinity;
    above = above.map((cost, column, row) => {
      const replaced = (row[column - 1] ?? Infinity) + Number(letter !== to[column - 1]);
      return (left = Math.min(cost + 1, left + 1, replaced));
    });
  }
  return above.at(-1) ?? 0;
}

// Most files of a history have the same four-line header. Reading it in one step takes a fifth
// off the time to count a diff's lines. The event must be the very one that `GitHeader` gives.
import type { Line } from '../../core/input/line.js';
import { detach } from '../../core/strings.js';
import type { FileEvent } from '../events.js';

const USUAL_HEADER =
  /diff --git a\/([!#-[\]-~]{1,4096}) b\/\1\nindex ([\da-f]{1,64})\.\.([\da-f]{1,64}) (\d{6})\n--- a\/\1\n\+\+\+ b\/\1\n(?=@@ -\d{1,15}(?:,\d{1,15})? \+\d{1,15}(?:,\d{1,15})? @@(?: [^\n]*)?\n)/y;

/** The modified file whose header starts here, if a hunk follows; the cursor then is at its end. */
export function readUsualHeader(line: Line): FileEvent | undefined {
  USUAL_HEADER.lastIndex = line.start;
  const match = USUAL_HEADER.exec(line.view);
  if (!match) return undefined;
  const [header, name = '', oldHash = '', newHash = '', mode = ''] = match;
  const path = detach(name);
  line.skipTo(USUAL_HEADER.lastIndex - 1, 3);
  return {
    type: 'file',
    oldPath: path,
    newPath: path,
    status: 'modified',
    binary: false,
    git: true,
    oldHash: detach(oldHash),
    newHash: detach(newHash),
    oldMode: mode,
    newMode: mode,
    header: detach(header),
  };
}

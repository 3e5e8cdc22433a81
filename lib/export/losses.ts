// A tally of what the repository does not get.
import { decodeText } from '../../streams/core/input/encoding.js';
import type { NoticeEvent } from '../../streams/core/notice.js';

const LOSSES = {
  emptyFolder: 'git holds no empty folders',
  refusedName: 'git refuses these names, so they are left out',
  permissions: "git keeps only the owner's x bit of these permissions",
  ignoreRule: 'these patterns are not, or only in part, in .gitignore',
  merge: 'merges from these have only a trailer, as the archives lack them',
};
const MOST_SHOWN = 10;

export class Losses {
  readonly #names = new Map<keyof typeof LOSSES, Set<string>>();

  add(kind: keyof typeof LOSSES, name: string): void {
    this.#names.set(kind, (this.#names.get(kind) ?? new Set<string>()).add(name));
  }

  notices(): NoticeEvent[] {
    return [...this.#names].map(([kind, names]) => {
      const shown = [...names].sort().slice(0, MOST_SHOWN);
      const list = shown.map((name) => decodeText(Buffer.from(name, 'latin1'))).join(', ');
      const rest = names.size > shown.length ? ` and ${names.size - shown.length} more` : '';
      return { type: 'notice', code: 'NOT_EXPORTED', message: `${LOSSES[kind]}: ${list}${rest}` };
    });
  }
}

// Who is who among the names and addresses that revisions carry.
import type { RevisionSummary } from '../events.js';

export type Signature = Pick<RevisionSummary, 'creator' | 'email'>;

interface Signed extends Signature {
  lines: number;
}

/** What tools fill in, and what teams and machines sign with. */
const SHARED_MAILBOX =
  /^((do[-_.]?not|no)[-_.]?(reply|e?mail)|your?[-_.]?(e?mail|name)?|e?mail@example\.\w+|admin(istrator)?|anonymous|build|ci|cvs|devnull|ec2-user|jenkins|nobody|none|null|root|support|svn|team|ubuntu|unknown|user|vagrant)(@|$)|^git@git(hub|lab)\.com$|@(localhost(\.localdomain)?|\(?none\)?)$/;

/** So many full names with no word in common are no longer one person's spellings. */
const STRANGERS_WHO_SHARE = 3;

const WELL_KNOWN_BOTS =
  /^(allcontributors|dependabot(-preview)?|github[- ]actions?|greenkeeper|imgbot(app)?|(hosted )?weblate|pre-commit-ci|renovate( ?bot)?|travis ci)$/i;

/** Bot is a surname too, so after a space it counts only if the address agrees. */
export function isBot({ creator, email }: Signature): boolean {
  return (
    /\[bot\]/i.test(creator + email) ||
    WELL_KNOWN_BOTS.test(creator) ||
    /^\S+[-_](ro)?bot$/i.test(creator) ||
    (/(^| )(ro)?bot$/i.test(creator) && /(^|[-_+])(ro)?bot@/i.test(email))
  );
}

export function keyOf({ creator, email }: Signature): string {
  return `${creator}\n${email}`;
}

/** Each person's signatures. The first, which has the most lines, stands for them all. */
export function groupPeople(linesByRevision: ReadonlyMap<RevisionSummary, number>): Signature[][] {
  const signatures = new Map<string, Signed>();
  for (const [{ creator, email }, lines] of linesByRevision) {
    const key = keyOf({ creator, email });
    signatures.set(key, { creator, email, lines: lines + (signatures.get(key)?.lines ?? 0) });
  }
  const ranked = [...signatures.values()].sort(
    (a, b) => b.lines - a.lines || (keyOf(a) < keyOf(b) ? -1 : 1),
  );
  return [...groupBy(ranked, ({ email }) => email.toLowerCase())].flatMap(([address, signers]) =>
    isShared(address, signers)
      ? [...groupBy(signers, ({ creator }) => creator.toLowerCase()).values()]
      : [signers],
  );
}

function isShared(address: string, signers: readonly Signature[]): boolean {
  if (!/.@./.test(address) || SHARED_MAILBOX.test(address)) return true;
  const seen = new Set<string>();
  let strangers = 0;
  for (const { creator } of signers) {
    const words =
      creator
        .normalize('NFKD')
        .toLowerCase()
        .match(/\p{L}+/gu) ?? [];
    if (creator.includes(' ') && !words.some((word) => seen.has(word))) strangers++;
    for (const word of words) seen.add(word);
  }
  return strangers >= STRANGERS_WHO_SHARE;
}

/** Finds a text anywhere in `Name <address>`, whatever its case. `*` stands for any text. */
export function matchesAuthor(pattern: string, { creator, email }: Signature): boolean {
  const signature = `${creator} <${email}>`.toLowerCase();
  let from = 0;
  return pattern
    .toLowerCase()
    .split('*')
    .every((part) => {
      const at = signature.indexOf(part, from);
      from = at + part.length;
      return at >= 0;
    });
}

function groupBy<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    if (!groups.get(nameOf(item))?.push(item)) groups.set(nameOf(item), [item]);
  }
  return groups;
}

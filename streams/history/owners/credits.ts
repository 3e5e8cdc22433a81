// Whose each revision's lines are, once people are joined and bots and others are left out.
import type { NoticeEvent, RevisionSummary } from '../events.js';
import { skipNotice } from '../annotate/notices.js';
import { groupPeople, isBot, keyOf, matchesAuthor, type Signature } from './people.js';

export interface AuthorChoice {
  /** Leaves out the people in whose `Name <address>` one of these is found. `*` is any text. */
  excludeAuthor?: string | readonly string[] | undefined;
  /** Counts the lines of bots. */
  includeBots?: boolean | undefined;
}

export interface Credits {
  /** Each revision that counts, signed with its author's usual name and address. */
  signed: Map<RevisionSummary, RevisionSummary>;
  /** The lines that were left out, by name. */
  bots: Map<string, number>;
  excluded: Map<string, number>;
  warnings: NoticeEvent[];
}

export function creditsOf(
  linesByRevision: ReadonlyMap<RevisionSummary, number>,
  { excludeAuthor = [], includeBots }: AuthorChoice,
): Credits {
  const credits: Credits = {
    signed: new Map(),
    bots: new Map(),
    excluded: new Map(),
    warnings: [],
  };

  // A bot may sign with a person's address, so it is never joined to anyone.
  const ofPeople = new Map<RevisionSummary, number>();
  const ofBots = new Map<RevisionSummary, number>();
  for (const [revision, lines] of linesByRevision) {
    (isBot(revision) ? ofBots : ofPeople).set(revision, lines);
  }
  const patterns = [excludeAuthor].flat();
  const unmatched = new Set(patterns);
  for (const revisions of [ofPeople, ofBots]) {
    const people = new Map<string, { usual: Signature; isExcluded: boolean }>();
    for (const signatures of groupPeople(revisions)) {
      const matching = patterns.filter((pattern) =>
        signatures.some((signature) => matchesAuthor(pattern, signature)),
      );
      for (const pattern of matching) unmatched.delete(pattern);
      for (const signature of signatures) {
        people.set(keyOf(signature), {
          usual: signatures[0] ?? signature,
          isExcluded: matching.length > 0,
        });
      }
    }
    for (const [revision, lines] of revisions) {
      const { usual = revision, isExcluded } = people.get(keyOf(revision)) ?? {};
      if (revisions === ofBots && !includeBots) leaveOut(credits.bots, usual, lines);
      else if (isExcluded) leaveOut(credits.excluded, usual, lines);
      else
        credits.signed.set(revision, { ...revision, creator: usual.creator, email: usual.email });
    }
  }
  for (const pattern of unmatched) {
    credits.warnings.push(skipNotice(`--exclude-author ${pattern} matched no author`));
  }
  return credits;
}

function leaveOut(names: Map<string, number>, { creator, email }: Signature, lines: number): void {
  const name = creator || email;
  names.set(name, (names.get(name) ?? 0) + lines);
}

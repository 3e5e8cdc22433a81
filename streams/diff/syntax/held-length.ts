/** The most that is held of a hunk, or of what follows one, in characters with `LINE_COST` a line. */
export const MAX_HELD_LENGTH = 16 * 1024 * 1024;
/** What a line costs in memory beside its text. */
export const LINE_COST = 128;

/**
 * A copy that shares no memory with the string it was cut from. V8 keeps a slice's whole parent
 * alive, so fields that consumers tend to keep go through this.
 */
export function detach(text: string): string {
  return text.length < 13 ? text : ` ${text}`.slice(1);
}

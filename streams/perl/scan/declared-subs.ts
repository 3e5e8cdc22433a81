import { detach } from '../../core/strings.js';

/** The characters of names that are remembered. Past this, the older half is forgotten. */
const CAPACITY = 64 * 1024;
const MAX_NAME_LENGTH = 255;
const NO_ARGUMENTS = '()';

/** The subs and constants declared so far, and whether each takes arguments. */
export class DeclaredSubs {
  /** The same facts as one string, which a saved state shares rather than copies. */
  text = '';
  readonly #takesArguments = new Map<string, boolean>();

  constructor(text: string) {
    this.#load(text);
  }

  /** Undefined for a name that has not been declared. */
  takesArguments(name: string): boolean | undefined {
    return this.#takesArguments.get(name);
  }

  declare(name: string, takesArguments: boolean): void {
    if (name.length > MAX_NAME_LENGTH || this.takesArguments(name) === takesArguments) return;
    const kept = detach(name);
    this.#takesArguments.set(kept, takesArguments);
    this.text += `${kept}${takesArguments ? '' : NO_ARGUMENTS} `;
    if (this.text.length > CAPACITY) {
      this.#load(this.text.slice(this.text.indexOf(' ', CAPACITY / 2) + 1));
    }
  }

  #load(text: string): void {
    this.text = text;
    this.#takesArguments.clear();
    for (const entry of text.split(' ').slice(0, -1)) {
      this.#takesArguments.set(entry.replace(NO_ARGUMENTS, ''), !entry.endsWith(NO_ARGUMENTS));
    }
  }
}

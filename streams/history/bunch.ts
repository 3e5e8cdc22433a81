import { eventStage, type Stage } from '../core/stage.js';
import { type BunchesEvent, type BunchOptions, openBuncher } from './buncher.js';

/** Groups neighbouring revisions, of git or of Arch. Only the open bunch is held. */
export function bunch(options: BunchOptions = {}): Stage<BunchesEvent> {
  return eventStage((emit) => openBuncher(emit, options), options);
}

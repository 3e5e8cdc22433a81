/** Something a reader should know that is no error: cut history, a skipped file, a repair. */
export interface NoticeEvent {
  type: 'notice';
  code:
    'HISTORY_CUT' | 'NOT_AN_ANCESTOR' | 'BINARY_SKIPPED' | 'REPAIRED' | 'SKIPPED' | 'NOT_EXPORTED';
  message: string;
  path?: string;
  /** The line of the input that it is about, counted from 1. */
  line?: number;
}

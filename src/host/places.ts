export interface Places {
  examples: string;
  /** Kindling's own files: the recent list, unsaved work, unpacked archives. */
  data: string;
  /** Where dialogs start. */
  home: string;
  /** Under `serve`, the folder that no pipeline and no dialog may leave. */
  boundary?: string;
}

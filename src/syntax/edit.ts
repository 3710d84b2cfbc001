/** A replacement of a stretch of a file's text. */
export interface Edit {
  range: [start: number, end: number];
  text: string;
}

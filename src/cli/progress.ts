import { isTerminal, type Stream } from "./streams";

/** A run that ends sooner shows nothing. */
const QUIET_MS = 700;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\u001b[K";

/** One line on a terminal that says what a long run is doing. */
export class ProgressLine {
  private step = "";
  private done = 0;
  private drawAt = performance.now() + QUIET_MS;
  private isDrawn = false;

  constructor(private readonly stream: Stream) {}

  readonly advance = (step: string): void => {
    this.done = step === this.step ? this.done + 1 : 1;
    this.step = step;
    if (!isTerminal(this.stream) || performance.now() < this.drawAt) return;
    this.stream.write(`${CLEAR_LINE}${step}: ${this.done}`);
    this.drawAt = performance.now() + REDRAW_MS;
    this.isDrawn = true;
  };

  clear(): void {
    if (this.isDrawn) this.stream.write(CLEAR_LINE);
    this.isDrawn = false;
  }
}

import { expect, onTestFinished, test, vi } from "vitest";
import { ProgressLine } from "../../src/cli/progress";

function writtenTo(isTTY, milliseconds) {
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);

  onTestFinished(() => clock.mockRestore());
  let written = "";
  const progress = new ProgressLine({ isTTY, write: (text) => (written += text) });
  progress.advance("Checking files");
  clock.mockReturnValue(milliseconds);
  progress.advance("Checking files");
  progress.clear();
  return written;
}

test("a long run on a terminal shows progress and clears it", () => {
  expect(writtenTo(true, 5000)).toBe("\r\u001b[KChecking files: 2\r\u001b[K");
});

test("a short run and a pipe get none", () => {
  expect([writtenTo(true, 100), writtenTo(false, 5000)]).toEqual(["", ""]);
});

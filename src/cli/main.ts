#!/usr/bin/env node
import { run } from "./program";

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that stops early, as `head` does, is no failure.
  if (error.code === "EPIPE") return;
  process.stderr.write(`care-rights-audit: Cannot write the output: ${error.message}\n`);
  process.exit(2);
});

// Setting the code, and not calling exit, lets large output drain through a pipe.
void run(process.argv.slice(2)).then((code) => (process.exitCode = code));

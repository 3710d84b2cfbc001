// Preloaded into each measured process.
process.on("exit", () => process.stderr.write(`\nusage ${JSON.stringify(process.resourceUsage())}\n`));

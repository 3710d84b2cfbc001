import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { GROUPS } from "./rows.mjs";
import { Subject } from "./subject.mjs";

const USAGE = `Usage: npm run bench -- [ROOT] [--only GROUP,…] [--runs N] [--scales FROM,TO]
ROOT is a checkout of CARE. Without it, a project of that size is generated.
Groups: ${Object.keys(GROUPS).join(", ")}`;
const DIGITS = { "×": 2, s: 2, times: 1, MB: 0 };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: Object.keys(GROUPS).join() },
    runs: { type: "string", default: "5" },
    scales: { type: "string", default: "10,100" },
  },
});
const [groups, runs, scales] = [
  values.only.split(","),
  Number(values.runs),
  values.scales.split(",").map(Number),
];
const isCount = (number) => Number.isInteger(number) && number > 0;
if (
  !groups.every((name) => Object.hasOwn(GROUPS, name)) ||
  scales.length !== 2 ||
  ![runs, ...scales].every(isCount)
) {
  console.error(USAGE);
  process.exit(2);
}

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "care-rights-bench-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));

const subjects = new Map();
function subject(source = positionals[0] ?? 1) {
  if (!subjects.has(source))
    subjects.set(source, new Subject(path.join(scratch, `${subjects.size}`), source));
  return subjects.get(source);
}

function print(work, measured, ceiling, verdict, detail = "") {
  console.log(
    `${work.padEnd(42)}${measured.padEnd(12)}${ceiling.padEnd(12)}${verdict.padEnd(9)}${detail}`.trimEnd(),
  );
}

const { read, rights, findings } = subject().report();
console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}, ${runs} runs`,
);
console.log(
  `${read.migrations} migrations, ${read.sources} source files, ${rights.length} rights, ${findings.length} findings\n`,
);
print("Work", "Measured", "Ceiling", "Verdict");
for (const name of groups) {
  for (const { work, value, unit, ceiling, detail } of GROUPS[name]({ subject, runs, scales })) {
    // The verdict is on the figures as they are printed.
    const [measured, limit] = [value, ceiling].map((number) => number?.toFixed(DIGITS[unit]));
    const isMissed = Number(measured) > Number(limit);
    if (isMissed) process.exitCode = 1;
    const judged = limit ? [`${limit} ${unit}`, isMissed ? "MISSED" : "met"] : ["", ""];
    print(work, `${measured} ${unit}`, ...judged, detail);
  }
}

import { median } from "./median.mjs";

// Each group measures some rows of the table. A row with a `ceiling` is met if its `value` is no higher.

const repeat = (count, action) => Array.from({ length: count }, action);
const medianOf = (runs, key) => median(runs.map((run) => run[key]));
const peakOf = (runs) => Math.max(...runs.map(({ megabytes }) => megabytes));
const time = (seconds) => (seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(2)} s`);

/** The median ratio of `key` to the baseline of the same round. */
function paired(work, rounds, key, ceiling) {
  const ratio = (clock) => median(rounds.map((round) => round[key][clock] / round.baseline[clock]));
  const [runs, baselines] = [key, "baseline"].map((name) => rounds.map((round) => round[name]));
  const times = `${time(medianOf(runs, "seconds"))} to ${time(medianOf(baselines, "seconds"))}`;
  const detail = `${times}, ${ratio("cpuSeconds").toFixed(2)} × the CPU time, ${Math.round(peakOf(runs))} MB`;
  return { work, value: ratio("seconds"), unit: "×", ceiling, detail };
}

function growth(work, [small, large], ceiling) {
  const describe = ({ seconds, megabytes }) =>
    time(seconds) + (megabytes ? ` (${Math.round(megabytes)} MB)` : "");
  const detail = `${describe(small)} to ${describe(large)}`;
  return { work, value: large.seconds / small.seconds, unit: "times", ceiling, detail };
}

export const GROUPS = {
  audit({ subject, runs }) {
    const rounds = repeat(runs, () => ({
      baseline: subject().eslint("parse-only"),
      cold: subject().emptyCache().audit(),
      warm: subject().audit(),
    }));
    const peak = peakOf(rounds.map(({ cold }) => cold));
    return [
      paired("Audit, empty cache", rounds, "cold", 0.7),
      { work: "Audit, empty cache: memory", value: peak, unit: "MB", ceiling: 250 },
      paired("Audit, nothing changed", rounds, "warm", 0.1),
    ];
  },

  fix({ subject, runs }) {
    const rounds = repeat(runs, () => ({
      baseline: subject().emptyCache().audit(),
      fix: subject().emptyCache().fix(),
    }));
    return [paired("fix --tighten, against a cold audit", rounds, "fix", 5)];
  },

  eslint({ subject, runs }) {
    const rounds = repeat(runs, () => ({
      cold: subject().emptyCache().eslint("recommended"),
      baseline: subject().eslint("idle-rule"),
      warm: subject().eslint("recommended"),
    }));
    return [
      paired("ESLint, empty cache", rounds, "cold", 1.75),
      paired("ESLint, warm cache", rounds, "warm", 1.15),
    ];
  },

  parts({ subject, runs }) {
    const without = (...parts) =>
      subject()
        .warmCache()
        .forget(...parts);
    const audits = repeat(runs, () => ({
      baseline: subject().eslint("parse-only"),
      noEvents: without("catalogue", "checks").audit(),
    }));
    const rounds = repeat(runs, () => ({
      noEvents: without("catalogue", "checks").eslint("recommended"),
      baseline: subject().eslint("idle-rule"),
      catalogue: without("catalogue").eslint("recommended"),
      events: without("events").eslint("recommended"),
    }));
    return [
      paired("Audit, only the events cached", audits, "noEvents"),
      paired("ESLint, only the events cached", rounds, "noEvents"),
      paired("ESLint, all cached but the catalogue", rounds, "catalogue"),
      paired("ESLint, all cached but the events", rounds, "events"),
    ];
  },

  keystroke({ subject }) {
    const { file, atOnce, afterPause, unchanged } = subject().warmCache().editor("typing");
    const row = (work, { ratio, seconds }, ceiling) => {
      return { work, value: ratio, unit: "×", ceiling, detail: `${time(seconds)} for ${file}` };
    };
    return [
      row("Linting after a keystroke", atOnce, 1.95),
      row("Linting after a pause and a keystroke", afterPause),
      row("Linting the saved text, with no analysis", unchanged),
    ];
  },

  migration({ subject, runs }) {
    const value = medianOf(
      repeat(runs, () => subject().warmCache().editor("firstChange")),
      "seconds",
    );
    return [
      { work: "First change to a migration", value, unit: "s", ceiling: 0.5 },
      { work: "Later changes to a migration", value: subject().editor("laterChanges").seconds, unit: "s" },
    ];
  },

  "scale-audit": (setup) => [
    scaled(setup, "audit, empty cache", (project) => project.emptyCache().audit()),
    scaled(setup, "audit, nothing changed", (project) => project.audit()),
  ],

  "scale-migration": (setup) => [
    scaled(setup, "a changed migration", (project) => project.editor("laterChanges"), 1.2),
  ],

  "scale-eslint": (setup) => [
    scaled(setup, "ESLint, empty cache", (project) => project.emptyCache().eslint("recommended"), 1.2),
    scaled(setup, "ESLint, warm cache", (project) => project.eslint("recommended"), 1.2),
  ],
};

/** @param allowance is how much faster than the input the time may grow. */
function scaled({ subject, scales: [from, to] }, work, measure, allowance) {
  const runs = [from, to].map((scale) => measure(subject(scale)));
  return growth(`Scale ${from} to ${to}: ${work}`, runs, allowance && (allowance * to) / from);
}

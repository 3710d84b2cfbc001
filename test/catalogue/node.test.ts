import { expect, test } from "vitest";
import { invoke } from "../../src/catalogue/javascript/invoke";
import { entriesOf, ownMember } from "../../src/catalogue/javascript/members";
import { readModule } from "../../src/catalogue/javascript/module-system";
import { Modules } from "../../src/catalogue/javascript/modules";
import { Halt, HOLE, Thrown } from "../../src/catalogue/javascript/objects";
import { awaited } from "../../src/catalogue/javascript/promises";
import { Runtime } from "../../src/catalogue/javascript/runtime";
import { isStackOverflow } from "../../src/workspace/errors";
import { contentOf } from "../../src/workspace/tree";
import { program } from "../support/javascript-programs";
import { runs, timeout } from "../support/property";

/** Numbers that depend on the seed alone. */
function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return (((mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)) ^ mixed) >>> 0) / 2 ** 32;
  };
}

/** Only programs of the tests' own are run. */
async function inNode(text) {
  const exports = {};
  try {
    // A program may change the functions that it passes around, so it gets copies.
    const given = { exports, process: { env: { SET: "a" } }, Boolean: Boolean.bind(), String: String.bind() };
    new Function(...Object.keys(given), text)(...Object.values(given));
    return { value: await exports.run(), caught: exports.caught() };
  } catch (error) {
    return { error: error.name ?? "a value", isEarly: !exports.run, caught: exports.caught?.() };
  } finally {
    for (const name of ["stray", "item", "a", "b"]) delete globalThis[name];
  }
}

class WatchedRuntime extends Runtime {
  reasons = [];

  unknown(reason, node) {
    this.reasons.push(reason);
    return super.unknown(reason, node);
  }
}

function inEvaluator(text) {
  const content = contentOf(text);
  const tree = { read: (file) => (file === "a.js" ? content : undefined), realPath: (file) => file };
  const module = readModule(tree, "a.js", false);
  if ("error" in module) return { error: "SyntaxError", isEarly: true };
  const runtime = new WatchedRuntime();
  const isExact = () =>
    runtime.reasons.every((reason) => /message of an error|used twice|raw text/.test(reason));
  runtime.start(module.source, { stepLimit: 100_000 });
  const exports = new Modules(runtime, false).run(tree, module);
  try {
    const value = awaited(runtime, invoke(runtime, ownMember(exports, "run")));
    return { value, runtime, isExact: isExact() };
  } catch (error) {
    if (error instanceof Halt || isStackOverflow(error)) return undefined;
    if (!(error instanceof Thrown)) throw error;
    return { error: ownMember(error.value, "name")?.value ?? "a value", isEarly: false, isExact: isExact() };
  }
}

/** Whether all that the evaluator claims to know of a value is true of Node's. */
function agrees(runtime, value, real, depth = 0) {
  const same = (inner, other) => agrees(runtime, inner, other, depth + 1);
  const isSubset = (items, others) => items.every((item) => others.some((other) => same(item, other)));
  const isSameList = (items, others) =>
    items.length === others.length && items.every((item, at) => same(item, others[at]));
  if (value.kind === "unknown" || depth > 5) return true;
  if (value.kind === "primitive") return Object.is(value.value, real) || value.value === real;
  if (value.kind === "function") return typeof real === "function";
  if (typeof real !== "object" || real === null) return false;
  if (value.kind === "map" || value.kind === "set") {
    const [keys, values] = [0, 1].map((part) => [...value.entries.values()].map((entry) => entry[part]));
    if (!(real instanceof (value.kind === "map" ? Map : Set))) return false;
    return value.rest
      ? isSubset(keys, [...real.keys()])
      : isSameList(keys, [...real.keys()]) && isSameList(values, [...real.values()]);
  }
  if (Array.isArray(real) !== (value.kind === "array")) return false;
  if (value.kind === "array" && value.rest)
    return isSubset(
      value.items.filter((item) => item !== HOLE),
      real,
    );
  if (value.kind === "array" && value.items.length !== real.length) return false;
  const { entries, rest } = entriesOf(runtime, value);
  const isOpen = rest || entries.some(([, member]) => member.mayBeAbsent);
  const hasSameKeys = isOpen || entries.map(([key]) => key.value).join() === Object.keys(real).join();
  return (
    Boolean(hasSameKeys) &&
    entries.every(([key, member]) => member.kind === "unknown" || same(member, real[key.value]))
  );
}

async function verdictOn(text) {
  const [real, found] = [await inNode(text), inEvaluator(text)];
  if (!found) return "unknown";
  if (real.isEarly || found.isEarly) return real.isEarly === found.isEarly ? "same early error" : "wrong";
  if (found.error) {
    if (found.error === real.error) return "same exception";
  } else if (!real.error && agrees(found.runtime, found.value, real.value))
    return found.isExact ? "same value" : "unknown";
  // What is unknown may throw, and that is not predicted.
  return !found.isExact && (real.error ?? real.caught > 0) ? "unknown" : "wrong";
}

test(
  "generated JavaScript gives Node's value, Node's exception, or an unknown value",
  { timeout },
  async () => {
    const { numRuns, seed } = runs(1000);
    const random = randomFrom(seed);
    const programs = {
      "same value": [],
      "same exception": [],
      "same early error": [],
      unknown: [],
      wrong: [],
    };
    for (let count = 0; count < numRuns; count++) {
      const text = program(random);
      programs[await verdictOn(text)].push(text);
    }
    const shortest = programs.wrong.sort((a, b) => a.length - b.length).slice(0, 25);
    console.info(
      Object.entries(programs)
        .map(([verdict, { length }]) => `${length} ${verdict}`)
        .join(", "),
    );
    expect(shortest.map((text) => text.replace(/ let caught[^]*?log = \[\];|let later[^]*/g, ""))).toEqual(
      [],
    );
    expect(programs["same value"].length / numRuns).toBeGreaterThan(0.25);
    expect(programs["same exception"].length / numRuns).toBeGreaterThan(0.05);
    expect(programs["same early error"].length).toBeGreaterThan(0);
  },
);

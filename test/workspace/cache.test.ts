import fs from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { Cache, isSaved } from "../../src/workspace/cache";
import { diskStorage } from "../../src/workspace/storage";
import { contentOf, Snapshot, withChanges } from "../../src/workspace/tree";
import { scratchFolder, write } from "../support/scratch";

/** A file has no stamp until the clock has moved on from its last change. */
const settled = (root, files) => setTimeout(80, write(root, files));

const textOfA = (cache, tree) => cache.derive("text", "", tree, (own) => own.read("a")?.text ?? null).value;

/** Derives a value as a new process would, and counts the files that it reads. */
function run(root, derive = textOfA, storage = diskStorage(root)) {
  let reads = 0;
  const tree = new Snapshot({ ...storage, bytes: (file) => (reads++, storage.bytes(file)) });
  const value = derive(new Cache(root), tree);
  return { value, reads, tree };
}

test("a file with its old stamp is not read", async () => {
  const root = await settled(scratchFolder(), { a: "one" });
  expect(run(root)).toMatchObject({ value: "one", reads: 1 });
  expect(run(root)).toMatchObject({ value: "one", reads: 0 });
});

test("a file that was written again with the same text is read once, and nothing is computed", async () => {
  const root = await settled(scratchFolder(), { a: "one" });
  run(root);
  await settled(root, { a: "one" });
  const recall = (cache, tree) => cache.derive("text", "", tree, () => "computed").value;
  expect(run(root, recall)).toMatchObject({ value: "one", reads: 1 });
  expect(run(root, recall)).toMatchObject({ value: "one", reads: 0 });
});

test("a change that keeps the size and the modification time is noticed", async () => {
  const root = scratchFolder();
  for (const text of ["one", "two"]) {
    fs.utimesSync(path.join(write(root, { a: text }), "a"), 1000, 1000);
    await settled(root, {});
    expect(run(root).value).toBe(text);
  }
});

test("changes in quick succession are all noticed, a deletion too", () => {
  const root = scratchFolder();
  for (const text of ["one", "two", null, "six", "ten"])
    expect(run(write(root, { a: text })).value).toBe(text);
});

test("a link that is pointed at another file is noticed", async () => {
  const root = await settled(scratchFolder(), { one: "one", two: "two" });
  for (const target of ["one", "two"]) {
    fs.symlinkSync(target, path.join(write(root, { a: null }), "a"));
    expect(run(root).value).toBe(target);
  }
});

test("a file that could not be read is tried again", async () => {
  const root = await settled(scratchFolder(), { a: "one" });
  const bytes = () => {
    throw new Error("too many open files");
  };
  expect(run(root, textOfA, { ...diskStorage(root), bytes }).value).toBe(null);
  expect(run(root).value).toBe("one");
});

test("a result depends on the files of a cached result within it", async () => {
  const root = await settled(scratchFolder(), { a: "one" });
  const outer = (cache, tree) => cache.derive("outer", "", tree, (own) => textOfA(cache, own)).value;
  run(root);
  expect(run(root, outer).value).toBe("one");
  expect(run(await settled(root, { a: "two" }), outer).value).toBe("two");
});

test("unsaved text wins over the stamp of the saved file", async () => {
  const root = await settled(scratchFolder(), { a: "one" });
  run(root);
  const unsaved = (cache, tree) => textOfA(cache, withChanges(tree, new Map([["a", contentOf("two")]])));
  expect(run(root, unsaved).value).toBe("two");
});

test("a running process notices a change to a file that it knew only by its stamp", async () => {
  const root = await settled(scratchFolder(), { a: "one" });
  run(root);
  const { tree } = run(root);
  expect(tree.refreshed()).toBe(tree);
  await settled(root, { a: "two" });
  expect(textOfA(new Cache(root), tree.refreshed())).toBe("two");
});

test("a text is known to be saved without reading a file that has its old stamp", async () => {
  const root = await settled(scratchFolder(), { a: "one" });
  const holding = (text) => (cache, tree) => (textOfA(cache, tree), isSaved(tree, "a", text));
  run(root);
  expect(run(root, holding("one"))).toMatchObject({ value: true, reads: 0 });
  expect(run(root, holding("two")).value).toBe(false);
  await settled(root, { a: "two" });
  expect(run(root, holding("one")).value).toBe(false);
  expect(run(root, holding("two")).value).toBe(true);
});

test.each([
  ["a byte order mark", Buffer.from("\uFEFFcafé")],
  ["UTF-16", Buffer.from("\uFEFFcafé", "utf16le")],
  ["Latin-1", Buffer.from("café", "latin1")],
])("a text counts as saved in a file with %s", async (_, bytes) => {
  const root = await settled(scratchFolder(), { a: bytes });
  run(root);
  expect(isSaved(run(root).tree, "a", "café")).toBe(true);
});

test("one tree confirms a result once, however often it is asked for", () => {
  let reads = 0;
  const [cache, tree] = [new Cache(), { read: () => (reads++, contentOf("one")) }];
  textOfA(cache, { ...tree });
  reads = 0;
  expect([textOfA(cache, tree), textOfA(cache, tree), reads]).toEqual(["one", "one", 1]);
});

import { expect, test } from "vitest";
import { commonForm } from "../../src/names/form";
import { nameViolation, repairs } from "../../src/names/schema";

const violation = (name, ...schema) => nameViolation(name, { schema, allowedNames: [] });

test.each([
  ["<thing>:<action>", ["post:edit", "blog_post:read-all"], ["post.edit", "post:edit:own", ":edit"]],
  ["<thing>:<action>...", ["post:edit", "post:edit:own"], ["post"]],
  ["<ACTION>_<THING>...", ["EDIT_POST", "EDIT_BLOG_POST"], ["edit_post", "EDIT_BLOG_post", "EDIT"]],
  ["<verb>-a-<thing>", ["view-a-page"], ["view-the-page", "view-page"]],
  ["<word>", ["borrow", "waive_fines"], ["post.edit", "9lives"]],
  ["can<Verb>", ["canEdit"], ["can", "mayEdit"]],
  ["<area>.<thing>:<action>", ["blog.post:edit"], ["blog:post.edit"]],
  ["area.<THING>", ["area.lower_case-too"], ["area.a.b"]],
])("the form %s takes its names and no others", (form, valid, invalid) => {
  expect([...valid, ...invalid].filter((name) => violation(name, form) === undefined)).toEqual(valid);
});

test("without a form, every name is valid", () => {
  expect(violation("Edit a post!")).toBeUndefined();
});

test.each([
  ["post.edit", "<thing>:<action>", "post:edit"],
  ["edit-post", "<ACTION>_<THING>", "EDIT_POST"],
  ["cna_edit", "can_<action>", "can_edit"],
])("%s is repaired to the form %s", (name, form, repaired) => {
  expect(repairs(name, [form])).toEqual([repaired]);
});

test.each([
  [["post:edit", "user:list"], "<word>:<word>"],
  [["EDIT_POST", "EDIT_BLOG_POST"], "<WORD>_<WORD>..."],
  [["borrow", "waive_fines"], "<word>"],
  [["Edit a post"], undefined],
  [[], undefined],
])("the common form of %j is %s", (names, form) => {
  expect(commonForm(names)).toBe(form);
});

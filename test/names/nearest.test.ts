import { expect, test } from "vitest";
import { misspellingsOf } from "../../src/names/nearest";

const isSlip = (written, meant) =>
  misspellingsOf(`frontend.dashboard.${written}`, [`frontend.dashboard.${meant}`]).length > 0;

test.each([
  ["people.veiw", "people.view"],
  ["people.vew", "people.view"],
  ["poeple.veiw", "people.view"],
  ["people.View", "people.view"],
  ["people.view ", "people.view"],
  ["peopleview", "people.view"],
  ["study.view", "studies.view"],
  ["studies.view.readonly", "studies.view.readOnly"],
  ["studies.add_bulk_assignments", "studies.addBulkAssignments"],
  ["studies.addBulkAsignmets", "studies.addBulkAssignments"],
])("%s is a misspelling of %s", (written, meant) => {
  expect(isSlip(written, meant)).toBe(true);
});

test.each([
  ["studies.admin", "studies.view"],
  ["studies.edit", "studies.view"],
  ["studies.import", "studies.export"],
  ["studies.unpublish", "studies.publish"],
  ["studies.revoke", "studies.remove"],
  ["studies.exportAny", "studies.exportAll"],
  ["studies.step2", "studies.step1"],
  ["studies.view.all", "studies.view"],
  ["tags.view", "logs.view"],
])("%s is another right than %s", (written, meant) => {
  expect(isSlip(written, meant)).toBe(false);
});

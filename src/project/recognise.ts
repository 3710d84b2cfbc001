import type { Lookup } from "../catalogue/lookup";
import type { Recogniser } from "../checks/references";
import type { Purpose } from "../syntax/purpose";
import { areaOf, fitsSchema, isDistinctive } from "../names/schema";

/** A string this close to a declared right is a slip for it, and not a key of another kind. */
const MAX_EDITS = 2;

/** The less a string looks like a right, the more the code around it must say so. */
export function recogniserOf(lookup: Lookup, schema: string[]): Recogniser {
  const isSlip = (text: string): boolean =>
    lookup.retired(text) !== undefined ||
    lookup.names.nearest(text, MAX_EDITS).some((name) => Math.abs(name.length - text.length) < MAX_EDITS);
  return (text, purposeOf) => {
    if (lookup.right(text))
      return isDistinctive(text) ? purposeOf() !== "something else" : purposeOf() === "a right";
    if (!isDistinctive(text) || /\s/.test(text)) return false;
    const isOfKnownArea = schema.length > 0 && lookup.areas.has(areaOf(text)) && fitsSchema(text, schema);
    if (!isOfKnownArea) return isSlip(text) && speaksOfRights(purposeOf());
    const purpose = purposeOf();
    return speaksOfRights(purpose) || purpose === "kept" || (purpose === "handed" && isSlip(text));
  };
}

function speaksOfRights(purpose: Purpose): boolean {
  return purpose === "a right" || purpose === "near a right";
}

import * as v from "valibot";
import { UserError } from "../workspace/errors";
import { parseJson, validate } from "../workspace/json";
import { PACKAGE_NAME } from "../workspace/package";
import { BASELINE_VERSION, type Baseline } from "./baseline";

/** A baseline in a format that only a later release knows. */
export class NewerBaseline extends UserError {}

const baselineSchema = v.strictObject({
  formatVersion: v.picklist([1, BASELINE_VERSION]),
  findings: v.array(
    v.strictObject({
      rule: v.string(),
      file: v.string(),
      subject: v.string(),
      holder: v.optional(v.string()),
      property: v.optional(v.string()),
      count: v.pipe(v.number(), v.integer("must be a whole number"), v.minValue(1, "must be at least 1")),
      code: v.optional(v.array(v.string())),
      shape: v.optional(v.string()),
    }),
  ),
  files: v.optional(v.record(v.string(), v.string())),
});

export function parseBaseline(text: string, file: string): Baseline {
  const value = parseJson(text, file);
  const version = (value as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === "number" && version > BASELINE_VERSION) {
    throw new NewerBaseline(
      `${file} has format version ${version}, and this release reads up to ${BASELINE_VERSION}. Update ${PACKAGE_NAME}.`,
    );
  }
  return validate(baselineSchema, value, file);
}

import { UserError } from "../../workspace/errors";

export function run(): number {
  throw new UserError("Routes are not read yet.");
}

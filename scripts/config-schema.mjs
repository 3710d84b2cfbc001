import { toJsonSchema } from "@valibot/to-json-schema";
import { configSchema } from "../dist/src/workspace/config-schema.js";

// Prints config.schema.json.
console.log(JSON.stringify({ title: "care-rights.config.json", ...toJsonSchema(configSchema) }, null, 2));

import { toJsonSchema } from "@valibot/to-json-schema";
import { runnerImport } from "vite";

// Prints config.schema.json.
const { module } = await runnerImport(`${import.meta.dirname}/../src/workspace/config-schema.ts`);
const schema = { title: "care-rights.config.json", ...toJsonSchema(module.configSchema) };
console.log(JSON.stringify(schema, null, 2));

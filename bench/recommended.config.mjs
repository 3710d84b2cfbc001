import careRights from "../dist/bundle/index.js";
import parseOnly from "./parse-only.config.mjs";

export default [...parseOnly, careRights.configs.recommended];

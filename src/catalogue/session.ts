export { Migrator as Session } from "./migrator";

export { isMereConstant } from "./purpose";

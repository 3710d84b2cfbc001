import type { Chain } from "../simulation/chain";
import type { Call } from "../syntax/nodes";
import type { SourceFile } from "../checks/source-file";

/** Something that a client can call: a socket event or an HTTP route, with its chain of handlers. */
export interface Endpoint extends Chain {
  /** The call that registers it, and the file of that call. */
  call: Call;
  source: SourceFile;
}

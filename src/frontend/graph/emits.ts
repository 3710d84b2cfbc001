import { chainOf } from "../../simulation/writes";
import { lineOf, locOf } from "../../syntax/locations";
import { spellings } from "../../values/strings";
import {
  calleeName,
  parentOf,
  receiverOf,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from "../../syntax/nodes";
import type { SourceFile } from "../../checks/source-file";
import type { Target } from "../links";
import { CLIENT_SOCKET, EMIT_METHOD } from "../../conventions/frontend";
import { wordAt } from "../files/script-facts";

/** The word that `node` spells. */
export function wordsAt(node: Node): Target[] {
  const word = wordAt(node, parentOf(node));
  return word === undefined ? [] : [{ kind: "word", word, line: lineOf(node) }];
}

/** What `node` sends on the socket. */
export function emitsAt(source: SourceFile, node: Node): Target[] {
  if (node.type !== "CallExpression" || !isSocketEmit(source, node)) return [];
  const { flow, importer } = source;
  const [name] = node.arguments;
  const patterns = name ? spellings(flow, flow.origins(name), importer).map(({ pattern }) => pattern) : [];
  const { line } = locOf(unwrap(node.callee)).end;
  return (patterns.length > 0 ? patterns : [["", ""]]).map((event) => ({ kind: "emit", event, line }));
}

function isSocketEmit({ flow }: SourceFile, call: Call): boolean {
  const receiver = EMIT_METHOD.test(calleeName(call) ?? "") ? receiverOf(call) : undefined;
  if (!receiver) return false;
  const wordsOf = (node: Node): (string | undefined)[] => {
    const { root, keys } = chainOf(node);
    const argument = node.type === "CallExpression" ? stringValue(node.arguments[0]) : undefined;
    return [root.type === "Identifier" ? root.name : undefined, ...keys, argument];
  };
  const origins = [receiver, chainOf(receiver).root].flatMap((node) => flow.origins(node));
  const words = [
    wordsOf(receiver),
    ...origins.map(({ node, path, module }) => [...wordsOf(node), ...path, module]),
  ];
  return words.flat().some((word) => CLIENT_SOCKET.test(word ?? ""));
}

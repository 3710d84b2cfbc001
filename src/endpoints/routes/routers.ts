// Which router does this expression mean? The import of `notes.js` in one file and `router` in that file are the same
// router, because both lead to the same call of `express.Router()`.
import { APP_PACKAGE, EXPRESS_PACKAGE, KOA_PACKAGE, ROUTER_NAME } from "../../conventions/routes";
import { calleeName, nameOf, receiverOf, unwrap, type Invocation, type Node } from "../../syntax/nodes";
import { MADE } from "../../values/callees";
import type { Located } from "../../values/trace";
import type { SourceFile } from "../../checks/source-file";
import type { Functions } from "../../project/functions";

export interface Router {
  /** The same for all expressions that mean it. */
  key: string;
  framework: "express" | "koa";
  /** An app is mounted nowhere. One that is `named` could not be followed, and only its name says that it is a router. */
  kind: "app" | "router" | "named";
  /** The call that makes it. */
  made?: { source: SourceFile; node: Invocation };
  /** The router that a function of the project has filled and returned as this one. */
  returned?: Router;
}

/** A router, or the part of one that `router.route(path)` gives. */
export interface Target {
  router: Router;
  route?: Located<SourceFile> | undefined;
}

/** Methods that return their router, or its middleware in the case of Koa. */
const CHAINING =
  /^(get|post|put|patch|delete|del|all|options|head|use|param|prefix|route|routes|middleware)$/;
const MAX_DEPTH = 200;

export function targetOf(functions: Functions, source: SourceFile, node: Node): Target | undefined {
  const values = functions.valuesOf(source, node);
  const [value, other] = values.filter((found) => found.kind !== "unknown");
  if (value?.kind === "package") return undefined;
  if (value && !other) return targetAt(functions, value, 0);
  const bare = unwrap(node);
  const name = nameOf(bare);
  if (!ROUTER_NAME.test(name ?? "")) return undefined;
  const [origin] = source.flow.origins(node);
  return { router: namedRouter(source, origin?.node ?? node, origin?.path ?? []) };
}

/** The router at `path` in a value that is not followed further, such as a parameter. */
export function namedRouter(source: SourceFile, start: Node, path: string[]): Router {
  const place = start.type === "ThisExpression" ? "this" : start.range[0];
  return { key: `${source.file}:${place}:${path.join(".")}`, framework: frameworkOf(source), kind: "named" };
}

function targetAt(
  functions: Functions,
  { source, node }: Located<SourceFile>,
  depth: number,
): Target | undefined {
  if ((node.type !== "CallExpression" && node.type !== "NewExpression") || depth > MAX_DEPTH)
    return undefined;
  const [name = "", receiver] = [calleeName(node), receiverOf(node)];
  const chained = receiver && CHAINING.test(name) ? targetOf(functions, source, receiver) : undefined;
  const [path] = node.arguments;
  if (chained)
    return name === "route" && path ? { ...chained, route: { kind: "value", source, node: path } } : chained;

  const base = { key: `${source.file}:${String(node.range)}`, made: { source, node } };
  const [maker] = functions.valuesOf(source, node.callee);
  if (maker?.kind === "package") {
    const { specifier } = maker;
    const member = maker.path.filter((key) => key !== "default").join(".");
    const isKnown = KOA_PACKAGE.test(specifier) || EXPRESS_PACKAGE.test(specifier);
    if (isKnown ? !/^(Router)?$/.test(member) : !member.endsWith("Router")) return undefined;
    const ofPackage = KOA_PACKAGE.test(specifier) ? "koa" : "express";
    const framework = isKnown ? ofPackage : frameworkOf(source);
    return {
      router: { ...base, framework, kind: APP_PACKAGE.test(specifier) && !member ? "app" : "router" },
    };
  }
  const [result] = functions.valuesOf(source, node.callee, [MADE]);
  const returned = result?.kind === "value" ? targetAt(functions, result, depth + 1)?.router : undefined;
  if (returned) return { router: { ...returned, ...base, returned } };
  return node.type === "NewExpression" && name.endsWith("Router")
    ? { router: { ...base, framework: frameworkOf(source), kind: "router" } }
    : undefined;
}

function frameworkOf({ text }: SourceFile): Router["framework"] {
  return /\b(ctx|koa)\b/.test(text) && !/\bexpress\b|\(req\b/.test(text) ? "koa" : "express";
}

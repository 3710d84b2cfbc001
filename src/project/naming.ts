import { posix } from "node:path";
import { toOwner } from "../values/callees";
import { boundName, enclosingClass, enclosingNames } from "../syntax/names";
import {
  calleeName,
  closest,
  closestOfType,
  isFunction,
  keyName,
  parentOf,
  stringValue,
  templateContainer,
  type Node,
} from "../syntax/nodes";
import { toPart } from "../names/schema";
import type { ProjectFile } from "./project-file";

/** The name that a right for some place in the code would have, or why there is no sensible one. */
export type Naming = { prefix: string; action: string } | { obstacle: string };

const LABELS = ["title", "text", "label", "aria-label"];
const MAX_ACTION_LENGTH = 40;

export function namingAt(file: ProjectFile, node: Node): Naming {
  const inDashboard = /(?:^|\/)dashboard\/(.+)\.vue$/i.exec(file.path)?.[1];
  return inDashboard === undefined ? socketNaming(file, node) : dashboardNaming(file, node, inDashboard);
}

function socketNaming({ path, project }: ProjectFile, node: Node): Naming {
  const owner = enclosingClass(node);
  const members = owner?.body.body.map(keyName) ?? [];
  if (project.config.checks.some(({ name }) => members.includes(name)) || members.includes("createSocket")) {
    return { obstacle: "it is generic code in the base class" };
  }
  const isSocket = /(^|\/)sockets\//.test(path) || (owner?.id?.name ?? "").endsWith("Socket");
  if (!owner?.superClass || !isSocket) {
    return { obstacle: "it is neither in a socket class nor in a dashboard component" };
  }
  const registration = closest(
    node,
    (ancestor) => ancestor.type === "CallExpression" && calleeName(ancestor) === "createSocket",
  );
  const member = closest(node, (ancestor) => parentOf(ancestor) === owner.body);
  const method =
    registration?.type === "CallExpression"
      ? stringValue(registration.arguments[0])
      : member && keyName(member);
  const { name, dir } = posix.parse(path);
  const parts = [name === "index" ? posix.basename(dir) : name, method ?? ""].map((part) =>
    lowerFirst(toPart(part)),
  );
  if (parts.includes("")) return { obstacle: "its socket or method has no usable name" };
  return { prefix: `backend.socket.${parts.join(".")}.`, action: "all" };
}

function dashboardNaming({ project }: ProjectFile, node: Node, component: string): Naming {
  const [section = "", ...nested] = component.split("/");
  const pages = project.lookupIfAny()?.catalogue.pages ?? [];
  const page =
    pages.find((candidate) => candidate.component === section) ??
    pages.find((candidate) =>
      [candidate.component ?? "", candidate.path].map(toOwner).includes(toOwner(section)),
    );
  const [part = "", label = ""] = [
    nested.at(-1),
    templateContainer(node) ? elementLabel(node) : valueLabel(node),
  ];
  const words = label.toLowerCase().startsWith(part.toLowerCase()) ? [label] : [part, label];
  const action = lowerFirst(toPart(words.filter(Boolean).join(" ")));
  const pagePart = toPart(page?.path ?? lowerFirst(section));
  if (action === "" || pagePart === "") return { obstacle: "nothing near it gives the right a name" };
  // `view` is the right that opens the page.
  return { prefix: `frontend.dashboard.${pagePart}.`, action: action === "view" ? "viewAll" : action };
}

/** What the element that is shown or hidden is called. */
function elementLabel(node: Node): string | undefined {
  const element = closestOfType(node, "VElement");
  if (!element) return undefined;
  const [label] = element.startTag.attributes
    .flatMap((attribute) =>
      attribute.type === "VAttribute" && LABELS.some((name) => name === attribute.key.name)
        ? (stringValue(attribute.value) ?? [])
        : [],
    )
    .filter((text) => toPart(text) !== "" && text.length <= MAX_ACTION_LENGTH);
  return label?.toLowerCase() ?? `show ${element.rawName.replaceAll("-", " ")}`;
}

/** The name of the property, variable or function whose value is decided. */
function valueLabel(node: Node): string | undefined {
  const named = closest(node, (ancestor) => isFunction(ancestor) || boundName(ancestor) !== undefined);
  return (named && !isFunction(named) ? boundName(named) : undefined) ?? enclosingNames(node)[0];
}

function lowerFirst(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}

// Names a new right after its place. In the method `save` of sockets/tag.js it is `backend.socket.tag.save.all`.
// On a button with the title "Merge", in a component that the page `tags` shows, it is `frontend.dashboard.tags.merge`.
import { posix } from "node:path";
import { REGISTRAR } from "../conventions/care-sockets";
import {
  DASHBOARD_COMPONENT,
  FRONTEND_FILE,
  GENERIC_FOLDER,
  LABEL_ATTRIBUTES,
  NAME_STARTS,
  SOCKET_FILE,
  VIEW_ACTION,
  WIDEST_LEVEL,
} from "../conventions/new-code";
import { SOCKET_NAME } from "../conventions/receivers";
import { pagesShowing } from "../frontend/offers";
import { fitsSchema, toPart } from "../names/schema";
import type { Project } from "../project/project";
import type { ProjectFile } from "../project/project-file";
import { boundName, enclosingClass, enclosingNames } from "../syntax/names";
import {
  calleeName,
  closest,
  closestOfType,
  isFunction,
  keyName,
  nameOf,
  parentOf,
  receiverOf,
  stringValue,
  templateContainer,
  type Node,
} from "../syntax/nodes";
import { toOwner } from "../values/callees";
import { getOrCreate } from "../workspace/collections";
import { textIn } from "../workspace/tree";
import { mentions } from "./text";
import { moduleName } from "../values/by-name";

/** Why an edit cannot be made, as a clause. */
export interface Obstacle {
  obstacle: string;
}

export interface Naming {
  name: string;
  /** What the right is for, as in "merge on the tags dashboard". */
  purpose: string;
}

const MAX_LABEL_LENGTH = 40;

/** So that a keystroke searches no other file. */
const unusedNames = new WeakMap<Project, Map<string, boolean>>();

/** The name for a right that is checked at `node`. */
export function namingAt(file: ProjectFile, node: Node): Naming | Obstacle {
  if (FRONTEND_FILE.test(file.path)) return frontendNaming(file, node);
  const owner = enclosingClass(node);
  const members = owner?.body.body.map(keyName) ?? [];
  if (members.includes(REGISTRAR) || file.project.config.checks.some(({ name }) => members.includes(name)))
    return { obstacle: "it is generic code in the base class" };
  const isInSocket =
    owner?.superClass && (SOCKET_FILE.test(file.path) || SOCKET_NAME.test(owner.id?.name ?? ""));
  if (!isInSocket && !asksSocket(node))
    return { obstacle: "it is neither about a socket nor in the frontend" };

  const registration = closest(
    node,
    (call) => call.type === "CallExpression" && calleeName(call) === REGISTRAR,
  );
  const member = owner && closest(node, (ancestor) => parentOf(ancestor) === owner.body);
  const method =
    registration?.type === "CallExpression"
      ? stringValue(registration.arguments[0])
      : ((member && keyName(member)) ?? enclosingNames(node).at(-1));
  return socketNaming(file, method ?? "");
}

export function socketNaming(file: ProjectFile, method: string): Naming | Obstacle {
  const [socket, fn] = [partFrom(moduleName(file.path)), partFrom(method)];
  return checked(
    file.project,
    [...NAME_STARTS.socket, socket, fn, WIDEST_LEVEL],
    `${fn} of the ${socket} socket`,
  );
}

/** The first parts of the names of rights that the frontend checks in `file`. */
export function frontendArea(project: Project, file: string): string[] {
  return homeOf(project, file).area;
}

/** `wanted`, or else the first of `wanted2`, `wanted3`… that `isFree`. */
export function numbered(wanted: string, isFree: (name: string) => boolean): string {
  let name = wanted;
  for (let number = 2; !isFree(name); number++) name = `${wanted}${number}`;
  return name;
}

/** Whether `name` means nothing yet to any source file or page, and never was a right that is now gone. */
export function isUnusedName(project: Project, name: string): boolean {
  if (project.lookup().retired(name) || hasPage(project, name)) return false;
  const known = getOrCreate(unusedNames, project, () => new Map<string, boolean>());
  return getOrCreate(known, name, () =>
    project.sources().every((file) => !mentions(textIn(project.tree, file), name)),
  );
}

/** Whether `right` is the one that opens an existing page. */
export function hasPage(project: Project, right: string): boolean {
  return project.lookup().catalogue.pages.some(({ path }) => project.pageRight(path) === right);
}

/** As in `documentSocket.isAdmin()`. */
function asksSocket(node: Node): boolean {
  const receiver = node.type === "CallExpression" ? receiverOf(node) : undefined;
  return SOCKET_NAME.test(nameOf(receiver) ?? "");
}

function frontendNaming(file: ProjectFile, node: Node): Naming | Obstacle {
  const { area, component, title } = homeOf(file.project, file.path);
  const label = (templateContainer(node) ? elementLabel(node) : valueLabel(node)) ?? "";
  const isNamedAlready = label.toLowerCase().startsWith(component.toLowerCase());
  const part = partFrom(isNamedAlready ? label : `${component} ${label}`);
  const action = part === VIEW_ACTION.reserved ? VIEW_ACTION.substitute : part;
  return checked(file.project, [...area, action], `${action} ${title}`);
}

/** The page that shows `file`, or else the file itself. `component` is set where it is only a part of the page. */
function homeOf(project: Project, path: string): { area: string[]; component: string; title: string } {
  const pages = project.lookupIfAny()?.catalogue.pages ?? [];
  const name = moduleName(path);
  const onPage = (page: string, component: string): ReturnType<typeof homeOf> => ({
    area: [...NAME_STARTS.page, toPart(page)],
    component,
    title: `on the ${toPart(page)} dashboard`,
  });
  const [showing, another] = pagesShowing(project, path);
  if (showing !== undefined && another === undefined) {
    const isWhole = pages.some((page) => page.path === showing && moduleName(page.component ?? "") === name);
    return onPage(showing, isWhole ? "" : name);
  }

  const [section, ...nested] = DASHBOARD_COMPONENT.exec(path)?.[1]?.split("/") ?? [];
  if (section !== undefined) {
    const page = pages.find(({ component = "", path: slug }) =>
      [component, slug].map(toOwner).includes(toOwner(section)),
    );
    return onPage(page?.path ?? partFrom(section), nested.at(-1) ?? "");
  }
  const folder = partFrom(posix.basename(posix.dirname(path)).replace(GENERIC_FOLDER, "")) || "app";
  return {
    area: [...NAME_STARTS.frontend, folder, partFrom(name)],
    component: "",
    title: `in ${toPart(name)}`,
  };
}

/** What the element that is shown or hidden is called. */
function elementLabel(node: Node): string | undefined {
  const element = closestOfType(node, "VElement");
  if (!element) return undefined;
  const [label] = element.startTag.attributes
    .flatMap((attribute) =>
      attribute.type === "VAttribute" && LABEL_ATTRIBUTES.some((name) => name === attribute.key.name)
        ? (stringValue(attribute.value) ?? [])
        : [],
    )
    .filter((text) => toPart(text) !== "" && text.length <= MAX_LABEL_LENGTH);
  return label?.toLowerCase() ?? `show ${element.rawName.replaceAll("-", " ")}`;
}

/** The name of the property, variable or function whose value is decided. */
function valueLabel(node: Node): string | undefined {
  const named = closest(node, (ancestor) => isFunction(ancestor) || boundName(ancestor) !== undefined);
  return (named && !isFunction(named) ? boundName(named) : undefined) ?? enclosingNames(node)[0];
}

function checked({ config }: Project, parts: string[], purpose: string): Naming | Obstacle {
  const name = parts.join(".");
  if (parts.includes("")) return { obstacle: "nothing near it gives the right a name" };
  return fitsSchema(name, config.schema)
    ? { name, purpose }
    : { obstacle: "its name would break the schema" };
}

/** `words` as one part of a name, in lower camel case. */
export function partFrom(words: string): string {
  const part = toPart(words);
  return part.charAt(0).toLowerCase() + part.slice(1);
}

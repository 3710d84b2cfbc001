/*
 * Finds the getters that the store does not have, where a check was meant: `getters["auth/checkRights"]`.
 * Vuex gives `undefined` for such a name, with no warning.
 */
import { STORE } from "../../conventions/answers";
import { GETTERS } from "../../conventions/receivers";
import { nearest } from "../../names/nearest";
import type { Seed } from "../../workspace/config";
import type { CheckIndex } from "../../checks/build-index";
import { isGetter, shortName } from "../../checks/inference/check";
import { moduleName } from "../../values/by-name";
import { nameOf, parentOf, stringValue, withWrappers, type Node } from "../../syntax/nodes";
import type { SourceFile } from "../../checks/source-file";

/** A getter that the store does not have, where one of the checks was meant. */
export interface MisspeltGetter {
  /** The string or identifier that names it. */
  node: Node;
  written: string;
  meant: Seed;
  /** What `node` should say. */
  repair: string;
}

type Store = NonNullable<CheckIndex["stores"][number][1]>;

interface Mention {
  node: Node;
  name: string;
  /** The first argument of `mapGetters`, with its slash. */
  prefix: string;
}

const MAX_EDITS = 2;
const QUOTED_WORD = /(?<=["'`])[\w/]+(?=["'`])/g;
const GETTER_KEY = /(?<=etters(?:\?\.)?\[["'`])[\w./]+/g;

/** Tests whether a text may misspell one of the getters among `seeds`. */
export function slipTest(seeds: Seed[]): (text: string) => boolean {
  const names = seeds.filter(isGetter).flatMap((seed) => [seed.name, shortName(seed)]);
  return (text) => {
    if (names.length === 0 || !text.includes("etters")) return false;
    const words = text.match(text.includes("mapGetters") ? QUOTED_WORD : GETTER_KEY) ?? [];
    return words.some((word) => nearest(word, names, MAX_EDITS).length > 0);
  };
}

export function findMisspeltGetters(
  source: SourceFile,
  seeds: Seed[],
  stores: CheckIndex["stores"],
): MisspeltGetter[] {
  if (!source.text.includes("etters")) return [];
  return stores.flatMap(([namespace, store]) => {
    const configured = seeds.filter(({ name }) => name.startsWith(`${namespace}/`));
    // Without the module, only a near miss is sure enough.
    const { file, getters = configured.map(shortName), isNamespaced = true }: Partial<Store> = store ?? {};
    if (!isNamespaced || file === source.file) return [];
    const isDefined = (written: string): boolean => {
      const [name = "", owner] = written.split("/").reverse();
      const homes = source.homesOf(name).filter((home) => home !== file);
      return homes.some((home) => (owner === undefined ? STORE.file.test(home) : moduleName(home) === owner));
    };
    const checks = configured.filter((seed) => getters.includes(shortName(seed)));
    return getterMentions(source).flatMap(({ node, name, prefix }): MisspeltGetter[] => {
      const written = prefix + name;
      const isOwn = written.startsWith(`${namespace}/`);
      if (isOwn ? getters.includes(written.slice(namespace.length + 1)) : isDefined(written)) return [];
      const meant =
        checks.find(
          (seed) =>
            nearest(written, [seed.name], MAX_EDITS).length > 0 &&
            (isOwn || written.endsWith(shortName(seed))),
        ) ??
        checks.find((seed) => store && shortName(seed) === written && isFromRoot(node)) ??
        (store && isOwn && isCalledWithRight(source, node)
          ? checks.find(({ position }) => position === 0)
          : undefined);
      if (!meant) return [];
      const repair = meant.name.startsWith(prefix) ? meant.name.slice(prefix.length) : "";
      return [{ node, written, meant, repair }];
    });
  });
}

function getterMentions({ outline }: SourceFile): Mention[] {
  const accessed = [...outline.members].flatMap(([name, members]) =>
    members
      .filter(({ object }) => GETTERS.test(nameOf(object) ?? ""))
      .flatMap(({ property }) => (name === undefined ? [] : [{ node: property, name, prefix: "" }])),
  );
  // `createNamespacedHelpers` makes a `mapGetters` that has a namespace of its own.
  const isRebound = outline.callsNamed("createNamespacedHelpers").length > 0;
  const mapped = (isRebound ? [] : outline.callsNamed("mapGetters")).flatMap(
    ({ arguments: [first, second] }) => {
      const namespace = second ? stringValue(first)?.replace(/\/?$/, "/") : "";
      return valuesOf(second ?? first).flatMap((node) => {
        const name = stringValue(node);
        return name === undefined || namespace === undefined ? [] : [{ node, name, prefix: namespace }];
      });
    },
  );
  return [...accessed, ...mapped];
}

function valuesOf(mapping: Node | undefined): Node[] {
  if (mapping?.type === "ArrayExpression") return mapping.elements.filter((element) => element !== null);
  const properties = mapping?.type === "ObjectExpression" ? mapping.properties : [];
  return properties.flatMap((property) => (property.type === "Property" ? [property.value] : []));
}

/** Whether the name is asked of the whole store. Inside a module, `getters` are that module's own. */
function isFromRoot(name: Node): boolean {
  const member = parentOf(name);
  if (member?.type !== "MemberExpression") return true;
  const { object } = member;
  if (object.type !== "MemberExpression")
    return object.type === "Identifier" && object.name === "rootGetters";
  const store = nameOf(object.object);
  return STORE.holder.test(store ?? "");
}

function isCalledWithRight({ flow, isRight }: SourceFile, name: Node): boolean {
  const call = parentOf(withWrappers(parentOf(name) ?? name));
  const [argument] = call?.type === "CallExpression" ? call.arguments : [];
  return (
    argument !== undefined && flow.origins(argument).some(({ node }) => isRight(stringValue(node) ?? ""))
  );
}

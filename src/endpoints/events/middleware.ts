import { SOCKET_MIDDLEWARE } from "../../conventions/care-sockets";
import { receiverOf } from "../../syntax/nodes";
import type { Link } from "../../simulation/chain";
import type { Functions } from "../../project/functions";
import type { Project } from "../../project/project";
import { getOrCreate } from "../../workspace/collections";
import { textIn } from "../../workspace/tree";
import type { Endpoint } from "../endpoint";

const filesByProject = new WeakMap<Project["digest"], string[]>();

/** The files that may call `socket.use`. A stored verdict on an event holds only while they are the same. */
export function middlewareFiles(project: Project): string[] {
  return getOrCreate(filesByProject, project.digest, () =>
    project.sources().filter((file) => SOCKET_MIDDLEWARE.test(textIn(project.tree, file))),
  );
}

/** All events share one connection, so what any file gives to `socket.use` runs before each of them. */
export function withMiddleware<T extends Endpoint>(project: Project, functions: Functions, endpoint: T): T {
  if (endpoint.framework !== "socket.io" || endpoint.links.length !== 1) return endpoint;
  const middleware = middlewareFiles(project).flatMap((file): Link[] => {
    const source = functions.sourceOf(file);
    return (source?.outline.callsNamed("use") ?? []).flatMap((call) => {
      const [node] = call.arguments;
      const receiver = receiverOf(call);
      return source && node && receiver && SOCKET_MIDDLEWARE.test(`${source.textOf(receiver)}.use(`)
        ? { source, node }
        : [];
    });
  });
  return { ...endpoint, links: [...middleware, ...endpoint.links] };
}

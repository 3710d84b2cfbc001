import { mayRegister } from "../endpoints/events/registrations";
import { summaryOf } from "../frontend/files/summary";
import { findIneffectiveGuards } from "../mistakes/no-ineffective-guard/guards";
import type { Project } from "../project/project";
import { savedFile } from "../project/project-file";
import { unlessUnreadable } from "../syntax/failure";
import { textIn } from "../workspace/tree";

/** What the rules will need and can be worked out while another thread replays the migrations, one file at a time. */
export function* workWithoutCatalogue(project: Project): Generator {
  const frontend = new Set(project.background?.frontend);
  for (const path of project.sources()) {
    const text = textIn(project.tree, path);
    if (!project.mayUseRights()(text) && !mayRegister(text)) continue;
    yield unlessUnreadable(() => findIneffectiveGuards(savedFile(project, path).analyse()));
    // Its tree is at hand here, and the other thread would have to parse it.
    if (frontend.has(path)) yield summaryOf(project, path);
  }
  for (const path of frontend) yield summaryOf(project, path);
}

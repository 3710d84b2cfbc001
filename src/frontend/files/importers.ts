import { addTo } from "../../workspace/collections";
import type { Module } from "../modules";

/** The imports between modules, read backwards. */
export class Importers {
  private readonly byFile = new Map<string, Module[]>();

  constructor(modules: Module[]) {
    for (const module of modules) for (const file of module.loads) addTo(this.byFile, file, module);
  }

  of({ file }: Module): Module[] {
    return this.byFile.get(file) ?? [];
  }

  /** `modules`, and all that load them in any number of steps. */
  leadingTo(modules: Module[]): Set<Module> {
    const found = new Set(modules);
    for (const module of found) for (const importer of this.of(module)) found.add(importer);
    return found;
  }
}

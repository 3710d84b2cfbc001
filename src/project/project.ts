import { Lookup } from "../catalogue/lookup";
import type { Catalogue } from "../catalogue/types";
import { buildIndex, checkWords, type CheckIndex } from "../checks/build-index";
import { FRONTEND_FILE } from "../conventions/new-code";
import { mentionTest, readsEverything } from "../syntax/mentions";
import { Summaries } from "../checks/summaries";
import { slipTest } from "../mistakes/no-unknown-right/misspelt-getters";
import { Memory } from "../checks/memory";
import type { Recogniser } from "../checks/references";
import { RIGHT_LIST_WORDS } from "../checks/right-lists";
import type { Pattern } from "../names/pattern";
import { isDistinctive } from "../names/schema";
import { possibleHomes } from "../values/by-name";
import { Cache } from "../workspace/cache";
import { getOrCreate, once } from "../workspace/collections";
import { ABSENT, setupOf, type Config } from "../workspace/config";
import { withShortRunFlags } from "../workspace/engine";
import { attempt, UserError } from "../workspace/errors";
import { hash } from "../workspace/hash";
import { listMigrations } from "../workspace/migrations";
import { surveySources } from "../workspace/sources";
import { withChanges, type Content, type Tree } from "../workspace/tree";
import { Background } from "./background";
import { misfitOf } from "./config-fit";
import { recogniserOf } from "./recognise";

/** Called with the name of a step each time that it gets through a file. */
export type Progress = (step: string) => void;

/** With fewer source files, there is too little to do while another thread replays the migrations. */
const SOURCES_WORTH_A_THREAD = 100;

const lookups = new WeakMap<Catalogue, Lookup>();

/** One state of a project, and what is derived from it. Each part is computed when it is first needed. */
export class Project {
  constructor(
    readonly tree: Tree,
    readonly config: Config,
    readonly cache = new Cache(),
    readonly progress: Progress = () => undefined,
  ) {}

  /** The second thread, if `warmUp` has started one. */
  background: Background | undefined;

  private isWarm = false;
  private readonly memories = new Map<string, Memory>();

  readonly survey = once(() => surveySources(this.tree, this.config));

  readonly sources = (): string[] => this.survey().files;

  readonly migrations = once(() => listMigrations(this.tree, this.config));

  private readonly catalogueKey = once(() => JSON.stringify([this.migrations(), setupOf(this.config)]));

  private readonly onMigration = (): void => {
    this.progress("Replaying migrations");
  };

  private readonly replayed = once(() =>
    attempt((): Catalogue => {
      const fromThread = this.background?.replayed(this.onMigration);
      for (const entry of fromThread?.kept ?? []) this.cache.set(...entry);
      // Like any cached result, it is used only if it comes from the bytes that this project sees.
      if (fromThread) this.cache.set("catalogue", this.catalogueKey(), fromThread.derived);
      return this.cache.derive("catalogue", this.catalogueKey(), this.tree, (tree) => {
        // Loading it with the rest would add 15% to a warm audit.
        const { replay } = require("../catalogue/replay") as typeof import("../catalogue/replay");
        return replay(tree, this.migrations(), this.config, this.onMigration, this.cache);
      }).value;
    }),
  );

  /** Where neither the catalogue nor the checks are cached, it has a second thread begin with the catalogue. */
  readonly startBackground = once((): void => {
    const [{ root }, key] = [this.tree, attempt(this.catalogueKey)];
    if (this.background || root === undefined || key instanceof UserError) return;
    if (!new Summaries(this.cache).isEmpty || this.cache.get("catalogue", key)) return;
    if (this.sources().length < SOURCES_WORTH_A_THREAD) return;
    const hasPages = this.config.tables.pages.table !== ABSENT;
    const frontend = hasPages ? this.sources().filter((file) => FRONTEND_FILE.test(file)) : [];
    this.background = Background.start({
      root,
      migrations: this.migrations(),
      setup: setupOf(this.config),
      frontend,
    });
    // Its start takes twice as long once the optimiser's flag is changed, so what needs no optimiser goes first.
    for (const file of this.background ? this.sources() : []) this.tree.read(file);
  });

  /**
   * For a caller that needs both the catalogue and the checks.
   * @param meanwhile does one step each time that it is asked, for as long as this thread would only wait.
   */
  warmUp(meanwhile?: Iterator<unknown>): void {
    this.startBackground();
    const { background } = this;
    if (!background || this.isWarm) return;
    this.isWarm = true;
    withShortRunFlags(() => {
      this.checkIndex();
      while (!background.hasReplayed() && meanwhile?.next().done === false);
      this.replayed();
    });
  }

  /** The same project, read through `tree`. */
  through(tree: Tree): Project {
    return Object.assign(new Project(tree, this.config, this.cache, this.progress), {
      background: this.background,
    });
  }

  readonly checkIndex = once((): CheckIndex => {
    const { checks, aliases } = this.config;
    const key = JSON.stringify([this.sources(), checks, aliases, readsEverything()]);
    return this.cache.derive("checks", key, this.tree, (tree) => {
      const summaries = new Summaries(this.cache);
      const index = buildIndex(tree, this.config, this.sources(), (file, content) => {
        this.progress("Finding checks");
        return summaries.of(file, content);
      });
      summaries.save();
      return index;
    }).value;
  });

  readonly checksDigest = once(() => hash(JSON.stringify(this.checkIndex())));

  /** For each name that some check has, every function of that name. */
  readonly definitions = once(() => new Map(this.checkIndex().definitions));

  readonly ancestors = once(() => new Map(this.checkIndex().ancestors));

  readonly homes = once(() => possibleHomes(this.sources(), this.checkIndex().classes));

  /** Whether a text may call or define a check. */
  readonly mentionsCheck = once(() => mentionTest(this.checkWords()));

  /** Whether a text may check or compare a right, whichever rights there are. */
  readonly mayUseRights = once(() => mentionTest([...this.checkWords(), "accessMap", ...RIGHT_LIST_WORDS]));

  /** Whether a text may also name a right, or misspell a getter that checks one. */
  readonly mentionsRights = once(() => {
    const tests = [
      this.mayUseRights(),
      mentionTest(this.lookupIfAny()?.areas ?? []),
      slipTest(this.config.checks),
    ];
    return (text: string) => tests.some((test) => test(text));
  });

  private checkWords(): string[] {
    return checkWords(this.config, [...this.definitions().keys()]);
  }

  private readonly lookupOrError = once((): Lookup | UserError => {
    const replayed = this.replayed();
    if (replayed instanceof UserError) return replayed;
    const lookup = getOrCreate(lookups, replayed, () => new Lookup(replayed));
    const misfit = misfitOf(this.config, lookup, this.tree);
    return misfit === undefined ? lookup : new UserError(misfit);
  });

  /** Throws a `UserError` where the project has no migrations, or where they do not fit the config. */
  lookup(): Lookup {
    const lookup = this.lookupOrError();
    if (lookup instanceof UserError) throw lookup;
    return lookup;
  }

  lookupIfAny(): Lookup | undefined {
    const lookup = this.lookupOrError();
    return lookup instanceof UserError ? undefined : lookup;
  }

  /** For each declared right that fits `pattern`, the roles that are granted it. */
  holdersOf(pattern: Pattern): string[][] {
    const lookup = this.lookup();
    return lookup.matching(pattern).map((right) => lookup.holdersOf(right));
  }

  /** Tells the names of rights from other strings in `file`. */
  recogniserIn(file: string): Recogniser {
    const lookup = this.lookupIfAny();
    // A helper of the migrations names rights in order to declare them.
    return !lookup || lookup.files.has(file) ? () => false : recogniserOf(lookup, this.config.schema);
  }

  /** Whether `text` in `file` is the name of a right, or a slip for one, and can hardly mean anything else. */
  isRight(text: string, file: string): boolean {
    return isDistinctive(text) && this.recogniserIn(file)(text, () => "a right");
  }

  /** The role that passes every check without a grant, if the app has one. */
  adminRole(): string | undefined {
    const [{ adminRole }, lookup] = [this.config, this.lookupIfAny()];
    if (adminRole === null) return undefined;
    // Without a table of roles, one that needs no grant is named nowhere.
    const isListed = this.config.tables.roles.table !== ABSENT && lookup?.isCertain("roles", adminRole);
    return isListed && !lookup?.roles.includes(adminRole) ? undefined : adminRole;
  }

  /** The role that every account has beside its own, if the catalogue has it. */
  baseRole(): string | undefined {
    return this.lookup().roles.find((role) => role === this.config.baseRole);
  }

  /** Changes whenever something outside a file could change its findings. */
  readonly digest = once((): string => {
    const replayed = this.replayed();
    const catalogue = replayed instanceof UserError ? replayed.message : replayed;
    return hash(JSON.stringify([this.config, catalogue, this.checksDigest()]));
  });

  /** What is kept between keystrokes in a file that is not saved. */
  memoryOf(path: string): Memory {
    return getOrCreate(this.memories, path, () => new Memory());
  }

  /** The project as it would be after `changes`. Its cache is left as it is. */
  with(changes: ReadonlyMap<string, Content | undefined>): Project {
    return new Project(withChanges(this.tree, changes), this.config, new Cache(undefined, this.cache));
  }

  /** The right that opening the dashboard page at `path` takes. */
  pageRight(path: string): string {
    return this.config.pageRight.split("<path>").join(path);
  }
}

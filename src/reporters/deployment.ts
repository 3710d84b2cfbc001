import type { Fact } from "../audit/diff/facts";
import type { Difference } from "../audit/diff/difference";
import { formatPlace } from "../workspace/place";

/** A paragraph of `diff` about deployed databases, with the lines that it is about. */
export interface Notice {
  /** Whether it makes `diff` fail. */
  isGrave: boolean;
  text: string;
  items: string[];
}

const ADVICE = "Keep the names of deployed migrations, and give a new one a name that sorts last.";

export function deploymentNotices({ editedMigrations, deployment }: Difference): Notice[] {
  const { renamed, opaque, backdated, failures, onlyDeployed, onlyFresh, complete } = deployment;
  const failing = (database: string): string[] =>
    failures.flatMap((failure) =>
      failure.database === database ? `${formatPlace(failure)}: ${failure.message}` : [],
    );
  const unchecked = complete ? "" : " Not all could be replayed, so check the effect yourself.";
  return [
    {
      isGrave: true,
      text: "These migrations exist in the base, and were edited or deleted so that the catalogue changes. Sequelize never runs a migration again under the same name, so deployed databases keep the old state. Make the change in a new migration.",
      items: editedMigrations,
    },
    {
      isGrave: false,
      text: `These migrations were renamed. Sequelize knows a migration by its name, so deployed databases run them again, after all others.${unchecked}`,
      items: renamed.map(({ from, to }) => `${from} is now ${to}`),
    },
    {
      isGrave: false,
      text: `These new migrations sort before deployed ones. A fresh database runs them there, and a deployed one runs them last.${unchecked}`,
      items: backdated.map(({ file, before }) => `${file} sorts before ${before}`),
    },
    {
      isGrave: true,
      text: "On a database that has run the migrations of the base, this would fail.",
      items: failing("deployed"),
    },
    {
      isGrave: true,
      text: "What these do when they run again cannot be known from source. Keep their old names.",
      items: opaque,
    },
    { isGrave: true, text: "After the merge, this would fail on a fresh database.", items: failing("fresh") },
    {
      isGrave: true,
      text: `Deployed and fresh databases would end differently. ${ADVICE}`,
      items: [
        ...onlyDeployed.map((fact) => `Only on a deployed database: ${factText(fact)}`),
        ...onlyFresh.map((fact) => `Only on a fresh database: ${factText(fact)}`),
      ],
    },
  ].filter(({ items }) => items.length > 0);
}

function factText({ kind, name, detail }: Fact): string {
  if (kind === "grant") return `${detail} holds ${name}`;
  if (kind === "description") return `${name} is described as "${detail}"`;
  return `the ${detail === undefined ? "" : `${detail} `}${kind} ${name} exists`;
}

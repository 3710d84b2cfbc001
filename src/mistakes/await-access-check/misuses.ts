/*
 * The list of all that `await-access-check` looks for. For a new mistake with a check's answer, write a finder
 * beside these, add it here, and give its kind a name in `misuse.ts` and a message in the rule.
 */
import type { SourceFile } from "../../checks/source-file";
import { memoised, uniqueBy } from "../../workspace/collections";
import { findDropped } from "./dropped";
import { findHandedPromises } from "./handed-promises";
import type { Misuse } from "./misuse";
import { findNonAnswers } from "./non-answers";
import { findPositions } from "./searches";
import { findAsyncGetters, findAsyncPredicates, findTestedPromises } from "./tested-promises";
import { findWrappedAnswers } from "./wrapped-answers";

/** Where two of these find the same node, the first counts. */
const FINDERS: ((source: SourceFile) => Misuse[])[] = [
  findTestedPromises, // if (check())
  findAsyncGetters, // v-if="canEdit", for an async computed property
  findNonAnswers, // if (check), if (ref), if (answers)
  findWrappedAnswers, // if ({ granted })
  findPositions, // if (rights.indexOf(right))
  findAsyncPredicates, // list.filter(async () => check())
  findDropped, // await check();
  findHandedPromises, // emit({ editable: check() })
];

export const findMisuses = memoised((source: SourceFile): Misuse[] =>
  uniqueBy(
    FINDERS.flatMap((find) => find(source)),
    ({ node }) => node,
  ),
);

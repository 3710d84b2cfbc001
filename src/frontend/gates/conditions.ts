/**
 * Turns a condition into a gate, by running it for each role. `ready && can("x")` is closed to the roles without the
 * right. `mine || can("x")` is closed to none, since `mine` may be true for anybody.
 */
import { Reach, type Passage } from "../../simulation/reach";
import type { User } from "../../simulation/user";
import type { Setting } from "../../simulation/walk";
import type { Node } from "../../syntax/nodes";
import type { SourceFile } from "../../checks/source-file";
import type { Account } from "../../project/accounts";
import type { Gate } from "../links";

/** Give it no accounts for a file that has no check. */
export class Conditions {
  readonly reach: Reach;

  constructor(
    source: SourceFile,
    readonly accounts: Account[],
    readonly setting: Setting,
    /** What seems closed to all is more likely not understood, so it counts as any unread gate does. */
    private readonly closesUnread: boolean,
  ) {
    this.reach = new Reach(source, setting);
  }

  /** The conditions and early returns that lead to `node` within its function. */
  before(node: Node): Gate[] {
    return this.of((user) => this.reach.to(node, user));
  }

  /** What it takes for `condition` to have the truth `wanted`. */
  in(condition: Node, wanted: boolean): Gate[] {
    return this.of((user) => this.reach.past(condition, wanted, user));
  }

  /** The gate that `pass` describes, if it keeps some roles out. */
  of(pass: (user: User) => Passage): Gate[] {
    const [first] = this.accounts;
    // Until something is asked, all go the same way.
    if (!first || pass(first.user).asked.length === 0) return [];
    const passages = this.accounts.map((account) => ({ ...account, ...pass(account.user) }));
    const closed = passages.filter(({ isOpen }) => !isOpen);
    if (closed.length === passages.length && !this.closesUnread) return [];
    const failed = closed.flatMap(({ asked }) => asked.filter(({ answer }) => answer === false));
    const decisive = failed.find(({ question }) =>
      passages.every(({ user, isOpen }) => isOpen === (user(question) !== false)),
    );
    const cause = decisive ?? failed[0] ?? closed[0]?.asked[0];
    return cause
      ? [
          {
            question: cause.question,
            file: cause.file,
            line: cause.line,
            closedTo: closed.map(({ role }) => role),
          },
        ]
      : [];
  }
}

import type { Rule } from "../src/plugin/rule";
import { awaitAccessCheck } from "./await-access-check";
import { exactRightMatch } from "./exact-right-match";
import { navHasRight } from "./nav-has-right";
import { noIneffectiveGuard } from "./no-ineffective-guard";
import { noOpaqueMigration } from "./no-opaque-migration";
import { noRefusedEvent } from "./no-refused-event";
import { noRoleCheck } from "./no-role-check";
import { noUnguardedEvent } from "./no-unguarded-event";
import { noUnguardedRoute } from "./no-unguarded-route";
import { noUngrantedRight } from "./no-ungranted-right";
import { noUnknownRight } from "./no-unknown-right";
import { noUnusedRight } from "./no-unused-right";
import { policyHasRight } from "./policy-has-right";
import { preferHasAccess } from "./prefer-has-access";
import { requireOwnerCheck } from "./require-owner-check";
import { rightNameFormat } from "./right-name-format";
import { rolePolicy } from "./role-policy";
import { validRightsMigration } from "./valid-rights-migration";

export const RULES: Rule[] = [
  noUnknownRight,
  awaitAccessCheck,
  exactRightMatch,
  rightNameFormat,
  validRightsMigration,
  rolePolicy,
  noUnguardedEvent,
  requireOwnerCheck,
  noUnguardedRoute,
  noRefusedEvent,
  noIneffectiveGuard,
  preferHasAccess,
  noRoleCheck,
  noUngrantedRight,
  noOpaqueMigration,
  navHasRight,
  policyHasRight,
  noUnusedRight,
];

import { missingChecks } from "../../audit/notes";
import { listRoutes, type HttpRoute } from "../../endpoints/routes/inventory";
import { json } from "../../reporters/json";
import { routesText, type RouteListing } from "../../reporters/routes-text";
import { EXIT, type Invocation } from "../invocation";

export function run(invocation: Invocation, { unguarded = false }: { unguarded?: boolean }): number {
  const isListed = ({ protection }: HttpRoute): boolean => !unguarded || protection === "none";
  const render = invocation.choose<(listing: RouteListing) => string>({
    text: (listing) => routesText(listing, isListed, invocation.paint),
    json: (listing) => json({ ...listing, routes: listing.routes.filter(isListed) }),
  });
  const project = invocation.open();
  invocation.print(render({ ...listRoutes(project), notes: missingChecks(project) }));
  return EXIT.ok;
}

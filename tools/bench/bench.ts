import type { Sandbox } from "../engine/sandbox";
import type { Finished } from "../process";
import type { StandIn } from "../standIn/server";
import {
  ACCOUNT_ID,
  success,
  USER_ID,
  wireOrganization,
  wireUser,
  type Reply,
} from "../standIn/wire";

/** A project with the packed package, and an empty stack of it that points at the stand-in. */
export interface Bench {
  project: string;
  sandbox: Sandbox;
  standIn: StandIn;
}

/** The answer for a member of so many organizations. */
export function userWith(count: number): Reply {
  const permissions = Array.from({ length: 120 }, (_, n) => `#product_${(n * 37) % 120}:read`);
  const organizations = Array.from({ length: count }, (_, n) =>
    wireOrganization(n === 0 ? ACCOUNT_ID : String(n).padStart(32, "0"), `Account ${n}`, {
      permissions,
    }),
  );
  // As text, so that the stand-in does not encode it while the clock runs.
  const text = JSON.stringify(success(wireUser({ organizations })).json);
  return { text, headers: { "content-type": "application/json" } };
}

/** Throws unless the run read the user and the state. A run that fails early would look fast. */
export function assertRead({ status, output }: Finished): void {
  if (status !== 0 || !output.includes(USER_ID) || output.includes("could not be read"))
    throw new Error(`A run did not read the user or the state:\n${output}`);
}

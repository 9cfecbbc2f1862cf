// What the resource check says where it cannot work.

import { lines } from "../../../cloudflare/text";

const GO_ON_UNCHECKED =
  "To go on without that check, give the first CloudflareUser lockAccounts: false, and no other one true.";
const UPDATE =
  "Update pulumi-cloudflare-user, or go back to the versions of Pulumi's CLI and SDK that you had.";

/** The refusal of a run in which the check cannot start. */
export const NO_TRANSFORM = lines(
  "This stack's resources cannot be checked, since Pulumi did not take the transform for that.",
  UPDATE,
  GO_ON_UNCHECKED,
);

/** The refusal of a run in which a resource can get past the check. */
export const NOT_CALLED = lines(
  "This stack's resources cannot be checked, since Pulumi does not make each wait for the check.",
  UPDATE,
  GO_ON_UNCHECKED,
);

/** The refusal of a run whose state could not be read. */
export function refusalOfUnreadState(why: string): string {
  return lines(
    "This stack's state could not be read, so its resources cannot be checked.",
    why,
    GO_ON_UNCHECKED,
  );
}

/** The warning that takes its place under `lockAccounts: false`. */
export function warningOfUnreadState(why: string): string {
  return lines(
    "This stack's state could not be read, so a CloudflareUser without a pin accepts any account.",
    why,
  );
}

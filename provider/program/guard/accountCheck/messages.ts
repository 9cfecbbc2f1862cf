// What the account guard says, apart from explainMove.ts. A refusal says what happened, then gives
// the likely fix, and last what to do if the change is meant.

import { ASK_FOR_ACCESS } from "../../../cloudflare/settings/advice";
import { describeSource } from "../../../cloudflare/settings/sources";
import { describeAccounts, lines, safeText } from "../../../cloudflare/text";
import type { Provenance } from "../../../shared/protocol";
import { partsOf } from "../../engine/urns";
import type { AccountsAndPins } from "../../state/accounts";
import { likelyFix } from "./likelyFix";
import { expectedAccounts } from "./verdict";

const RESOURCES_NAMED = 3;
const GO_ON_UNCHECKED =
  "To go on without that check, give the first CloudflareUser lockAccounts: false, and no other one true.";

/** The last line of a refusal. */
export const HOW_TO_MOVE =
  'If you do mean to move, see "Move a stack" in the guide of pulumi-cloudflare-user.';

/** The refusal of a run in which the check cannot start. */
export const NO_TRANSFORM = lines(
  "This stack's resources cannot be checked, since Pulumi did not take the transform for that.",
  "Try again, and then update pulumi-cloudflare-user.",
  GO_ON_UNCHECKED,
);

/** The refusal of the account that a `CloudflareUser` chose. */
export function explainWrongAccount(
  state: AccountsAndPins,
  chosen: string,
  provenance: Provenance,
): string {
  const expected = expectedAccounts(state);
  const held = expected.flatMap((id) => state.inUse.get(id) ?? []).sort();
  const pins = state.pin ? [state.pin] : state.otherPins;
  return lines(
    explainSettings(expected, chosen, provenance),
    !state.pin &&
      "If this CloudflareUser is for new resources in a second account, write that account into its account argument.",
    held.length > 0 && `There the stack has ${describeFirst(held)}.`,
    HOW_TO_MOVE,
    held.length === 0 &&
      lines(
        "No resource in the state names the old account. If the stack has left it for good, remove its pin:",
        ...pins.map(({ urn }) => `  pulumi state delete '${urn.replaceAll("'", "'\\''")}'`),
      ),
  );
}

/** The same where the state could not be read, and only the pin has answered. */
export function explainOtherPin(pinned: string, chosen: string, provenance: Provenance): string {
  // The read was not told of the pinned account. Where no setting names one, the credential chose.
  const unreached = provenance.accountSource ? [] : [pinned];
  return lines(explainSettings([pinned], chosen, { ...provenance, unreached }), HOW_TO_MOVE);
}

/** The refusal where the program needs an account, and the read has said why it chose none. */
export function explainNoAccount(
  state: AccountsAndPins,
  why: string,
  provenance: Provenance,
): string {
  const expected = expectedAccounts(state);
  // Without a pin, its own argument may rightly name a second account.
  const mayAdd = !state.pin && provenance.accountSource?.kind === "argument";
  if (expected.length === 0 || mayAdd) return why;
  return lines(explainSettings(expected, undefined, provenance), why);
}

/** The warning for a `CloudflareUser` whose own arguments bring the stack another account. */
export function explainAddedAccount(
  state: AccountsAndPins,
  chosen: string,
  { names }: Provenance,
): string {
  return `This stack is in Cloudflare ${describeAccounts(expectedAccounts(state), names)}, and gains ${describeAccounts([chosen], names)} through this CloudflareUser's arguments.`;
}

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

function explainSettings(
  expected: string[],
  chosen: string | undefined,
  provenance: Provenance,
): string {
  const { credential, accountSource, unreached, names } = provenance;
  const setting = accountSource ? describeSource(accountSource) : "no setting";
  return lines(
    `This stack is in Cloudflare ${describeAccounts(expected, names)}, but this run chose ${chosen ? describeAccounts([chosen], names) : "no account"}.`,
    `The credential is the ${credential}, and the account is named by ${setting}.`,
    likelyFix(expected, provenance),
    // Where none was chosen, the read's own reason has this advice.
    chosen && expected.every((id) => unreached.includes(id)) && ASK_FOR_ACCESS,
  );
}

function describeFirst(keys: string[]): string {
  const first = keys.slice(0, RESOURCES_NAMED).map(describeResource);
  const more = keys.length - first.length;
  return first.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** The name and the type of the resource with this key. */
export function describeResource(key: string): string {
  const { type, name } = partsOf(key);
  return `"${safeText(name)}" (${safeText(type)})`;
}

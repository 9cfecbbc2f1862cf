// Outputs that other resources can take: each is what Cloudflare said, or else the run ends.

import * as pulumi from "@pulumi/pulumi";
import { lines, safeText } from "../cloudflare/text";
import { blankProfile, type GetCloudflareUserResult, type Organization } from "../cloudflare/types";
import { propertyOf } from "../shared/propertyOf";
import { USER_TYPE } from "../shared/stateFormat";
import { isMocked } from "./engine/environment";
import { outputOf } from "./engine/outputValue";
import { failRun } from "./failRun";
import { whyNoUser } from "./outputs";
import type { RegisteredUser } from "./registeredUser";

/** What `requireOutput` gives for each name. */
export type RequiredOutputs = {
  [Name in Exclude<keyof GetCloudflareUserResult, "accountIdError">]: Name extends "organizations"
    ? (Organization & { id: string; name: string })[]
    : NonNullable<GetCloudflareUserResult[Name]>;
};

const FROM_GET_USER = ["id", ...Object.keys(blankProfile())];
const NAMES = [...FROM_GET_USER, "accountId", "credentialKind", "credentialOwner"];

const TRY_AGAIN = "If it should be there, try again later.";
const USE_USER = "Deploy with a user's token that has User Details Read.";
const GET_ID = "Give the token Account Settings Read on each, and answer any invitation.";

/** The output of this name, which ends the run where it would lack a value. */
export function requireOutput(user: RegisteredUser, outputs: object, name: unknown): unknown {
  if (typeof name !== "string" || !NAMES.includes(name)) {
    const reason = `A CloudflareUser has no output "${safeText(String(name))}".\nGive requireOutput one of ${NAMES.join(", ")}.`;
    return pulumi.output(failRun(user, reason));
  }
  return outputOf(outputs, name).apply(async (value) => {
    const noUser = FROM_GET_USER.includes(name) ? await whyNoUser(user.read) : undefined;
    const cause = noUser ? `${noUser} ${USE_USER}` : whyMissing(name, value);
    if (!cause) return value;
    const advice = `To go on without it, use the plain output ${name} in place of requireOutput. Pulumi deletes any resource that the program then leaves out.`;
    const explanation = isMocked() ? explainMock(name, noUser) : lines(cause, advice);
    return failRun(user, `The required output "${name}" is missing. ${explanation}`);
  });
}

// A unit test has not asked Cloudflare, so the fault is in its mock.
function explainMock(name: string, noUser: string | undefined): string {
  const fix = `For the type ${USER_TYPE}, the mock must return`;
  if (noUser) return lines(noUser, `${fix} credentialOwner: "user".`);
  if (name === "id") return `${fix} userId, since Pulumi drops an output named id.`;
  if (name === "organizations") return `${fix} ${name}: one or more, each with an id and a name.`;
  return `${fix} ${name}.`;
}

function whyMissing(name: string, value: unknown): string | undefined {
  if (value === null) return `Cloudflare left it out of GET /user. ${TRY_AGAIN}`;
  if (name !== "organizations" || !Array.isArray(value)) return undefined;
  // The read gives an empty list too where Cloudflare has dropped the key, as it has in a fault.
  if (value.length === 0) return `Cloudflare listed no account for the user. ${TRY_AGAIN}`;
  const lacks = (key: string): boolean => value.some((entry) => !propertyOf(entry, key));
  if (lacks("id")) return `Cloudflare gave no usable id for an account. ${GET_ID}`;
  return lacks("name") ? `Cloudflare gave no name for an account. ${TRY_AGAIN}` : undefined;
}

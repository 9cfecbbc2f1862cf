// No blank stands in for a fact. A program that is given one leaves resources out, and Pulumi
// deletes them. So an output is what Cloudflare said, or else the run ends.

import * as pulumi from "@pulumi/pulumi";
import { lines, safeText } from "../cloudflare/text";
import {
  blankProfile,
  PERSONAL_FIELDS,
  type GetCloudflareUserResult,
  type Organization,
} from "../cloudflare/types";
import { propertyOf } from "../shared/propertyOf";
import { USER_TYPE } from "../shared/stateFormat";
import { isMocked } from "./engine/environment";
import { awaitValue, outputOf } from "./engine/outputValue";
import { failRun } from "./failRun";
import type { RegisteredUser } from "./registeredUser";

/** What `requireOutput` gives for each name. */
export type RequiredOutputs = {
  [Name in Exclude<keyof GetCloudflareUserResult, "accountIdError">]: Name extends "organizations"
    ? (Organization & { id: string; name: string })[]
    : NonNullable<GetCloudflareUserResult[Name]>;
};

/** Why an output has no value, and what settles that in a run and in a unit test's mock. */
interface Lack {
  cause: string;
  fix: string;
  inMock: string;
}

const FROM_GET_USER = ["id", ...Object.keys(blankProfile())];
const NAMES = [...FROM_GET_USER, "accountId", "credentialKind", "credentialOwner"];

const TRY_AGAIN = "If it should be there, try again later.";
const GET_ID = "Give the token Account Settings Read on each, and answer any invitation.";
const USE_USER =
  "Take only me.accountId, or deploy with a user's token that has User Details Read.";
const HOW_IT_IS_TAKEN = lines(
  "To export the whole CloudflareUser, or to pass it on, takes its outputs too. Give only those that you need.",
  "For a fact that may be missing, use getCloudflareUser. Pulumi deletes any resource that the program then leaves out.",
);

/** What a program gets when it reads the property of this name. Only an `OptionalField` can be null. */
export function plainOutput(user: RegisteredUser, checked: object, name: string): unknown {
  const output = outputOf(checked, name);
  if (!FROM_GET_USER.includes(name)) return output;
  const mayBeNull = name !== "email" && PERSONAL_FIELDS.some((field) => field === name);
  return valueOrEnd(user, name, output, mayBeNull);
}

/** The output of this name, which ends the run where it would be null. */
export function requireOutput(user: RegisteredUser, checked: object, name: unknown): unknown {
  if (typeof name !== "string" || !NAMES.includes(name)) {
    const reason = `A CloudflareUser has no output "${safeText(String(name))}".\nGive requireOutput one of ${NAMES.join(", ")}.`;
    return pulumi.output(failRun(user, reason));
  }
  return valueOrEnd(user, name, outputOf(checked, name), false);
}

function valueOrEnd(
  user: RegisteredUser,
  name: string,
  output: pulumi.Output<unknown>,
  mayBeNull: boolean,
): pulumi.Output<unknown> {
  return output.apply(async (value) => {
    const lack = await findLack(user, name, value, mayBeNull);
    if (!lack) return value;
    // A unit test has not asked Cloudflare, so the fault is in its mock.
    const explanation = isMocked()
      ? `For the type ${USER_TYPE}, the mock must return ${lack.inMock}.`
      : lines(lack.cause, lack.fix, HOW_IT_IS_TAKEN);
    return failRun(user, `The output "${name}" of a CloudflareUser is missing. ${explanation}`);
  });
}

async function findLack(
  { outputs }: RegisteredUser,
  name: string,
  value: unknown,
  mayBeNull: boolean,
): Promise<Lack | undefined> {
  const provenance = await awaitValue(outputs.provenance);
  if (FROM_GET_USER.includes(name) && (await awaitValue(outputs.credentialOwner)) === "account") {
    const cause = `The ${provenance?.credential ?? "API token"} belongs to an account, and such a token has no user.`;
    return { cause, fix: USE_USER, inMock: 'credentialOwner: "user"' };
  }
  if (name === "organizations") return lackInOrganizations(value);
  const isLeftOut = value === null || (name === "betas" && provenance?.lacksBetas);
  if (!isLeftOut || mayBeNull) return undefined;
  const inMock = name === "id" ? "userId, since Pulumi drops an output named id" : name;
  return { cause: "Cloudflare left it out of GET /user.", fix: TRY_AGAIN, inMock };
}

function lackInOrganizations(list: unknown): Lack | undefined {
  const inMock = "organizations: one or more, each with an id and a name";
  // The list is empty too where Cloudflare has dropped the key, as it has in a fault.
  if (!Array.isArray(list) || list.length === 0)
    return { cause: "Cloudflare listed no account for the user.", fix: TRY_AGAIN, inMock };
  const lacks = (key: string): boolean => list.some((entry) => !propertyOf(entry, key));
  if (lacks("id"))
    return { cause: "Cloudflare gave no usable id for an account.", fix: GET_ID, inMock };
  if (lacks("name"))
    return { cause: "Cloudflare gave no name for an account.", fix: TRY_AGAIN, inMock };
  return undefined;
}

import * as pulumi from "@pulumi/pulumi";
import { holdsEmail } from "../cloudflare/text";
import { blankProfile, PERSONAL_FIELDS } from "../cloudflare/types";
import type { ReadResult } from "../shared/protocol";
import { awaitValue, outputOf } from "./engine/outputValue";

/** Each field as an output. */
export type Outputs<T> = { readonly [K in keyof T]: pulumi.Output<T[K]> };

/** The outputs of the provider's `read`, under their stored names. */
export type ReadOutputs = Outputs<ReadResult>;

// What stands in for an output that a failed read or a mock left out.
const FALLBACKS: Record<keyof ReadResult, unknown> = {
  userId: null,
  accountId: null,
  accountIdError: null,
  credentialKind: null,
  credentialOwner: null,
  provenance: null,
  ...blankProfile(),
};

const NAMES = Object.keys(FALLBACKS) as (keyof ReadResult)[];

/** Pulumi makes an output only for a key that the constructor's props have. */
export const BLANK_OUTPUTS: pulumi.Inputs = Object.fromEntries(
  NAMES.map((name) => [name, undefined]),
);

/** What state encrypts. An organization's name can hold an e-mail address. */
export const SECRET_OUTPUTS: readonly string[] = [
  ...PERSONAL_FIELDS,
  "organizations",
  "settings",
  "provenance",
];

/**
 * The outputs that Pulumi put on the resource, never undefined, and secret exactly where they are
 * personal or where the program asked for it.
 */
export function readOutputs(resource: pulumi.Resource, extraSecrets: string[]): ReadOutputs {
  const personal: readonly string[] = PERSONAL_FIELDS;
  const outputs = Object.fromEntries(
    NAMES.map((name) => {
      const output = outputOf(resource, name).apply((value) => value ?? FALLBACKS[name]);
      // Mocks do not apply additionalSecretOutputs.
      return [name, personal.includes(name) ? pulumi.secret(output) : output];
    }),
  ) as ReadOutputs;
  if (extraSecrets.includes("organizations")) return outputs;

  const organizations = pulumi
    .unsecret(outputs.organizations)
    .apply((list) =>
      list?.some(({ name }) => holdsEmail(name ?? "")) ? pulumi.secret(list) : list,
    ) as ReadOutputs["organizations"];
  return { ...outputs, organizations };
}

/** Why the user's outputs are blank, if the credential is an account's token. */
export async function whyNoUser(read: ReadOutputs): Promise<string | undefined> {
  if ((await awaitValue(read.credentialOwner)) !== "account") return undefined;
  // A mock does not say where its token was set.
  const token = (await awaitValue(read.provenance))?.credential ?? "API token";
  return `The ${token} belongs to an account, and such a token has no user.`;
}

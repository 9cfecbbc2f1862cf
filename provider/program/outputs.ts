import * as pulumi from "@pulumi/pulumi";
import { holdsEmail } from "../cloudflare/text";
import { blankProfile, PERSONAL_FIELDS } from "../cloudflare/types";
import type { ReadResult } from "../shared/protocol";
import { outputOf } from "./engine/outputValue";

/** Each field as an output. */
export type Outputs<T> = { readonly [K in keyof T]: pulumi.Output<T[K]> };

/** The outputs of the provider's `read`, under their stored names. */
export type ReadOutputs = Outputs<ReadResult>;

const NAMES: readonly string[] = [
  ...([
    "userId",
    "accountId",
    "accountIdError",
    "credentialKind",
    "credentialOwner",
    "provenance",
  ] satisfies (keyof ReadResult)[]),
  ...Object.keys(blankProfile()),
];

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
      // A failed read and a mock leave outputs out.
      const output = outputOf(resource, name).apply((value) => value ?? null);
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

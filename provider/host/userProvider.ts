import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { CloudflareUserError, configError } from "../cloudflare/errors";
import { resolveSettings } from "../cloudflare/settings/resolve";
import type { Unchecked } from "../cloudflare/settings/sources";
import type { ReadSettings } from "../shared/messages";
import { createSharedReader } from "./sharedReader";
import { withoutTrace } from "./withoutTrace";

const values = z.record(z.string(), z.unknown());
const names = z.array(z.string()).default([]);

// A refresh gives the stored ones, and format 1 has only the first two.
const givenSettings: z.ZodType<ReadSettings> = z.object({
  args: values,
  config: values,
  accountVariables: z.record(z.string(), z.string()).default({}),
  maybeInherited: names,
  programVariables: names,
  expectedAccounts: names,
});

/** The provider behind `CloudflareUser`. For Pulumi to call; not part of the public API. */
export function createProvider(): pulumi.dynamic.ResourceProvider {
  const read = createSharedReader();
  const warned = new Set<string>();

  // A provider has no log of its own, and Pulumi shows its standard error as it comes.
  function warn(message: string): void {
    if (!warned.has(message)) console.error(`warning: ${message}`);
    warned.add(message);
  }

  async function outputsFor(props: Unchecked): Promise<Unchecked> {
    // A refresh is given the old outputs, and nothing else.
    const caller = "userId" in props ? "refresh" : "program";
    const given = givenSettings.safeParse(props.settings).data;
    if (!given) throw settingsLost();
    const { args, config, programVariables } = given;
    const accountVariables = setByProgram(given);
    const env = { ...process.env, ...accountVariables };
    const settings = resolveSettings(args, config, { caller, env, programVariables, warn });
    // A refresh keeps the account that the last run chose.
    const expected =
      caller === "program"
        ? given.expectedAccounts
        : [props.accountId].filter((id) => typeof id === "string");
    const { user, provenance } = await read(settings, expected);

    // Pulumi drops an output named `id`.
    const { id: userId, ...rest } = user;
    const fields = { ...rest, userId };
    if (caller === "program") {
      return { ...fields, provenance, settings: { args, config, accountVariables } };
    }
    // Neither an older format nor a rotated token may show as a change.
    const stored = Object.entries(fields).filter(([name]) => name in props);
    return { ...props, ...Object.fromEntries(stored) };
  }

  return {
    async read(id: string, props: Unchecked): Promise<pulumi.dynamic.ReadResult> {
      try {
        return { id, props: await outputsFor(props) };
      } catch (error) {
        throw error instanceof CloudflareUserError ? withoutTrace(error, "cloudflare:User") : error;
      }
    },

    create(): Promise<never> {
      return Promise.reject(
        configError(
          "A CloudflareUser can only be read.",
          "Remove the transformation that drops its id option.",
        ),
      );
    },
  };
}

// The account variables in which the program differs from this process by its own doing.
function setByProgram(given: ReadSettings): Record<string, string> {
  return Object.fromEntries(
    Object.entries(given.accountVariables).filter(([name, value]) => {
      const ours = process.env[name];
      return ours === undefined || (ours !== value && !given.maybeInherited.includes(name));
    }),
  );
}

// Going on with the environment alone could read another identity.
function settingsLost(): CloudflareUserError {
  return configError(
    "This CloudflareUser has lost its settings.",
    "Run pulumi up to store them again, and let no transformation drop the settings property.",
  );
}

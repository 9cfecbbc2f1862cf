import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { CloudflareUserError, configError } from "../cloudflare/errors";
import { isNotAmong, namesOf } from "../cloudflare/identity/accounts";
import type { Reading } from "../cloudflare/identity/read";
import { describeCredential, fingerprint } from "../cloudflare/settings/credential";
import { resolveSettings, type Settings } from "../cloudflare/settings/resolve";
import {
  cleanPasted,
  CREDENTIAL_SETTINGS,
  SOURCES,
  type Unchecked,
} from "../cloudflare/settings/sources";
import { asId, describeAccounts } from "../cloudflare/text";
import type { Provenance, ReadResult, ReadSettings } from "../shared/protocol";
import { assertReaches, refreshed, storedAccounts } from "./refresh";
import { createSharedReader } from "./sharedReader";
import { withoutTrace } from "./withoutTrace";

const values = z.record(z.string(), z.unknown());
const names = z.array(z.string()).default([]);

// A refresh gives the stored settings, and format 1 has only the first two.
const givenSettings: z.ZodType<ReadSettings> = z.object({
  args: values,
  config: values,
  accountVariables: z.record(z.string(), z.string()).default({}),
  maybeInherited: names,
  programVariables: names,
  expectedAccounts: names,
  otherAccounts: names,
  isPinned: z.boolean().default(false),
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
    const given = givenSettings.safeParse(props.settings).data;
    if (!given) {
      // Going on with the environment alone could read another identity.
      throw configError(
        "This CloudflareUser has lost its settings.",
        "Run pulumi up to store them again, and let no transformation drop the settings property.",
      );
    }
    // A refresh is given the old outputs and nothing else.
    const stored = "userId" in props ? storedAccounts(props) : undefined;
    const { args, config, programVariables } = given;
    const accountVariables = setByProgram(given);
    const expected = stored?.known ?? given.expectedAccounts;
    const settings = resolveSettings(args, config, {
      caller: stored ? "refresh" : "program",
      env: { ...process.env, ...accountVariables },
      programVariables,
      usualAccount: expected.length === 1 ? expected[0] : stored?.chosen,
      warn,
    });
    const reading = await read(settings).catch((error: unknown) => {
      throw withStacksAccounts(error, expected);
    });
    const result = resultOf(reading, settings, given);
    if (!stored) return { ...result, settings: { args, config, accountVariables } };
    assertReaches(stored, reading, settings.credential);
    return refreshed(props, result);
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
      const fix = "Remove the transformation that drops its id option.";
      return Promise.reject(configError("A CloudflareUser can only be read.", fix));
    },
  };
}

// A failed read ends a preview before the guard can speak. Whoever replaces the token must know this.
function withStacksAccounts(error: unknown, ids: string[]): unknown {
  if (!(error instanceof CloudflareUserError) || error.kind !== "auth" || ids.length === 0)
    return error;
  const message = `${error.message}\nThis stack is in Cloudflare ${describeAccounts(ids)}.`;
  return new CloudflareUserError(error.kind, message);
}

// The account variables that the program has set for itself, and so this process lacks.
function setByProgram(given: ReadSettings): Record<string, string> {
  return Object.fromEntries(
    Object.entries(given.accountVariables).filter(([name, value]) => {
      const ours = process.env[name];
      return ours === undefined || (ours !== value && !given.maybeInherited.includes(name));
    }),
  );
}

function resultOf(
  { user, choice, reach, noAccount }: Reading,
  { credential, account }: Settings,
  { expectedAccounts, otherAccounts, isPinned }: ReadSettings,
): ReadResult {
  const stackAccounts = [...expectedAccounts, ...otherAccounts];
  const { id: userId, ...fields } = user;
  const named = [...choice.organizations, ...choice.accounts, ...(reach ?? [])].filter(
    ({ id }) => id === user.accountId || stackAccounts.includes(id ?? ""),
  );
  const provenance: Provenance = {
    credential: describeCredential(credential),
    fingerprint: fingerprint(credential),
    providerVariables: providerVariables(credential.value),
    accountSource: account?.source ?? null,
    whyNoAccount: noAccount?.cause ?? null,
    lacksBetas: user.betas === null,
    namedId: asId(account?.value) ?? null,
    unreached: stackAccounts.filter((id) => reach && isNotAmong(reach, id)),
    // Without a pin, a CloudflareUser may rightly have a credential of none of them.
    stackAccounts:
      isPinned || expectedAccounts.includes(user.accountId ?? "") ? expectedAccounts : [],
    isOnlyAccount: reach?.every(({ id }) => id === user.accountId) ?? false,
    names: namesOf(named, credential.value),
  };
  // The stored format has an empty list where Cloudflare gave none.
  const lists = { organizations: user.organizations ?? [], betas: user.betas ?? [] };
  return { ...fields, ...lists, userId, provenance };
}

// This process has the same environment as Cloudflare's plugin, which the program need not have.
function providerVariables(credential: string): Provenance["providerVariables"] {
  return Object.fromEntries(
    CREDENTIAL_SETTINGS.flatMap((name) => {
      const value = process.env[SOURCES[name].env[0]]?.trim();
      return value ? [[name, { isRead: cleanPasted(name, value) === credential }]] : [];
    }),
  );
}

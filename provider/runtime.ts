// The provider's side, loaded by Pulumi's host for dynamic providers. Stored state names this
// module and `createProvider`, so neither may be renamed.

import type * as pulumi from "@pulumi/pulumi";
import { z } from "zod";
import { createClient, type Client } from "./cloudflare/api/client";
import { CloudflareUserError, configError } from "./cloudflare/errors";
import { readUser } from "./cloudflare/identity/read";
import { resolveSettings, type Settings } from "./cloudflare/settings/resolve";

const values = z.record(z.string(), z.unknown());
const storedProps = z.object({ settings: z.object({ args: values, config: values }) });

/** The provider behind `CloudflareUser`. For Pulumi to call; not part of the public API. */
export function createProvider(): pulumi.dynamic.ResourceProvider {
  // Pulumi starts a host for each operation, so no answer outlives one.
  const clients = new Map<string, Client>();

  function sharedClient(settings: Settings): Client {
    const key = JSON.stringify([settings.baseUrl, settings.credential.headers]);
    const client = clients.get(key) ?? createClient(settings);
    clients.set(key, client);
    return client;
  }

  return {
    async read(id: string, props: unknown): Promise<pulumi.dynamic.ReadResult> {
      try {
        const given = storedProps.safeParse(props).data?.settings;
        if (!given) throw settingsLost();
        const settings = resolveSettings(given.args, given.config);
        const { user } = await readUser(settings, sharedClient(settings));
        // Pulumi drops an output named `id`, and gives a refresh nothing but the old outputs.
        const { id: userId, ...fields } = user;
        return { id, props: { ...fields, userId, settings: given } };
      } catch (error) {
        throw error instanceof CloudflareUserError ? withoutTrace(error) : error;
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

// Going on with the environment alone could read another identity.
function settingsLost(): CloudflareUserError {
  return configError(
    "This CloudflareUser has lost its settings.",
    "Run pulumi up to store them again, and let no transformation drop the settings property.",
  );
}

// The engine prints the message, and the host adds `${error}: ${error.stack}` to it.
function withoutTrace(error: CloudflareUserError): CloudflareUserError {
  return Object.assign(error, {
    toString: () => error.name,
    stack: `the read failed (${error.kind})`,
  });
}

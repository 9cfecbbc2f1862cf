import { assertKnown, configError } from "../errors";
import { referenceFix } from "./advice";
import { chooseCredential, type Credential } from "./credential";
import { describeSource, highest, readLayers, SOURCES } from "./sources";
import type { Context, Source, Sourced, Unchecked } from "./sources";

/** How Cloudflare's own base URLs end. */
export const API_PATH = "/client/v4";

const DEFAULT_BASE_URL = `https://api.cloudflare.com${API_PATH}`;

const NUMBERS = {
  timeoutSeconds: {
    fallback: 30,
    expected: "a number of seconds above 0",
    accepts: (value: number) => Number.isFinite(value) && value > 0,
  },
  maxRetries: {
    fallback: 3,
    expected: "a whole number, 0 or more",
    accepts: (value: number) => Number.isInteger(value) && value >= 0,
  },
};

const ARGUMENTS = [...Object.keys(SOURCES), ...Object.keys(NUMBERS)];
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** Everything that one read needs, checked. */
export interface Settings {
  credential: Credential;
  account: Sourced | undefined;
  /** Without a trailing slash. */
  baseUrl: string;
  /** The setting that gave the base URL, unless it is the default. */
  baseUrlSource: Source | undefined;
  timeoutSeconds: number;
  maxRetries: number;
  context: Context;
}

/** Merges arguments, stack config and the environment, or throws a `config` error. */
export function resolveSettings(
  args: unknown,
  config: Unchecked,
  given: Partial<Context> = {},
): Settings {
  assertArguments(args);
  const defaults = { env: process.env, programVariables: [] };
  const context: Context = { caller: "program", ...defaults, warn: () => undefined, ...given };
  const layers = readLayers(args, config, context);
  const baseUrl = highest(layers, "baseUrl");
  return {
    credential: chooseCredential(layers, context),
    account: highest(layers, "account"),
    baseUrl: baseUrl ? checkBaseUrl(baseUrl) : DEFAULT_BASE_URL,
    baseUrlSource: baseUrl?.source,
    timeoutSeconds: readNumber(args, "timeoutSeconds"),
    maxRetries: readNumber(args, "maxRetries"),
    context,
  };
}

/**
 * Throws for a misspelt argument, which would silently leave the choice to a lower layer. A caller
 * can have arguments of its own beside the settings.
 */
export function assertArguments(args: unknown, ...own: string[]): asserts args is Unchecked {
  const known = [...ARGUMENTS, ...own];
  // The tag rules out arrays and promises, whose lack of keys would read as "no arguments".
  if (Object.prototype.toString.call(args) !== "[object Object]") {
    const fix = `The arguments are ${known.join(", ")}.`;
    throw configError("The arguments must be a plain object.", fix);
  }
  assertKnown(Object.keys(args as object), known, "argument");
}

function readNumber(args: Unchecked, name: keyof typeof NUMBERS): number {
  const { fallback, expected, accepts } = NUMBERS[name];
  const value = args[name];
  if (value === undefined) return fallback;
  if (typeof value === "number" && accepts(value)) return value;
  throw configError(
    `The ${name} argument is unusable.`,
    `Give ${expected}, or remove it to get ${fallback}.`,
  );
}

// The URL is never quoted, since it may hold a password.
function checkBaseUrl(setting: Sourced): string {
  const { value, source } = setting;
  const unusable = (fault: string): Error =>
    configError(
      `The base URL from ${describeSource(source)} ${fault}.`,
      referenceFix(setting) ?? `Give one like ${DEFAULT_BASE_URL}, or remove it.`,
    );
  if (!URL.canParse(value)) throw unusable("is not a URL");
  const url = new URL(value);
  if (url.protocol !== "https:" && !(url.protocol === "http:" && LOOPBACK.test(url.hostname))) {
    throw unusable("must use https, since plain http is safe on loopback only");
  }
  if (url.username || url.password || url.search || url.hash) {
    throw unusable("must have no user name, password, query or fragment");
  }
  return url.origin + url.pathname.replace(/\/+$/, "");
}

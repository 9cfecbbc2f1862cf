import { configError } from "../errors";
import { visible } from "../text";

/** Where each text setting comes from when it is not an argument. The first variable set wins. */
export const SOURCES = {
  apiToken: { config: "cloudflare:apiToken", env: ["CLOUDFLARE_API_TOKEN", "CF_API_TOKEN"] },
  apiKey: { config: "cloudflare:apiKey", env: ["CLOUDFLARE_API_KEY", "CF_API_KEY"] },
  email: { config: "cloudflare:email", env: ["CLOUDFLARE_EMAIL", "CF_EMAIL"] },
  account: { config: "cloudflare-user:account", env: ["CLOUDFLARE_ACCOUNT_ID", "CF_ACCOUNT_ID"] },
  baseUrl: {
    config: "cloudflare:baseUrl",
    env: ["CLOUDFLARE_BASE_URL", "CLOUDFLARE_API_BASE_URL"],
  },
} as const;

/** The settings that make up a credential. */
export const CREDENTIAL_SETTINGS = ["apiToken", "apiKey", "email"] as const;

/** The account as Cloudflare's Pulumi guide and SST name it. These count where nothing else does. */
export const OTHER_TOOLS_ACCOUNT = {
  config: "cloudflare:accountId",
  env: "CLOUDFLARE_DEFAULT_ACCOUNT_ID",
} as const;

/** The name of a setting that has several sources. */
export type TextSetting = keyof typeof SOURCES;

/** Values by name, as a caller gave them and not yet checked. */
export type Unchecked = Readonly<Record<string, unknown>>;

/** Who reads, and in what surroundings. It decides what a message can advise. */
export interface Context {
  /** A `refresh` has the arguments and config of the last up. The `command` has only flags. */
  caller: "program" | "refresh" | "command";
  env: Readonly<Record<string, string | undefined>>;
  /** The variables that the program has, where it is another process than the one that reads. */
  programVariables: readonly string[];
  /** The id of the account to choose where none is named, and the credential has several. */
  usualAccount?: string;
  /** Tells the reader of something that the read goes on with. */
  warn: (message: string) => void;
}

const SOURCE_WORDS = {
  argument: (name: string) => `the ${name} argument`,
  providerArgument: (name: string) => `its ${name} argument`,
  flag: (name: string) => `--${name}`,
  config: (name: string) => `stack config ${name}`,
  variable: (name: string) => name,
};

/** Where a setting's value comes from. */
export interface Source {
  kind: keyof typeof SOURCE_WORDS;
  name: string;
}

/** A setting's value, with its source. */
export interface Sourced {
  value: string;
  source: Source;
}

/** The text settings that one layer holds. */
export type Layer = Partial<Record<TextSetting, Sourced>>;

/** The arguments, the stack config and the environment, highest layer first. */
export function readLayers(
  args: Unchecked,
  config: Unchecked,
  { caller, env }: Pick<Context, "caller" | "env">,
): Layer[] {
  const kind = caller === "command" ? "flag" : "argument";
  const argument = (name: TextSetting): Sourced | undefined =>
    requiredValue(name, args[name], { kind, name });
  const inConfig = (key: string): Source => ({ kind: "config", name: key });
  const configured = (name: TextSetting): Sourced | undefined =>
    requiredValue(name, config[SOURCES[name].config], inConfig(SOURCES[name].config));
  const inVariable = (name: TextSetting, variable: string): Sourced | undefined =>
    optionalValue(name, env[variable], { kind: "variable", name: variable });
  const { config: otherKey, env: otherVariable } = OTHER_TOOLS_ACCOUNT;

  return [
    layer(argument),
    layer(configured),
    layer((name) => SOURCES[name].env.map((variable) => inVariable(name, variable)).find(Boolean)),
    { account: optionalValue("account", config[otherKey], inConfig(otherKey)) },
    { account: inVariable("account", otherVariable) },
  ];
}

/** The setting from the highest layer that has it. */
export function highest(layers: Layer[], name: TextSetting): Sourced | undefined {
  return layers.find((candidate) => candidate[name])?.[name];
}

/** Every variable that can give the setting. */
export function variablesOf(name: TextSetting): string[] {
  return [...SOURCES[name].env, ...(name === "account" ? [OTHER_TOOLS_ACCOUNT.env] : [])];
}

/** The source as words for a message, such as "the account argument". */
export function describeSource({ kind, name }: Source): string {
  return SOURCE_WORDS[kind](name);
}

function layer(read: (name: TextSetting) => Sourced | undefined): Layer {
  const names = Object.keys(SOURCES) as TextSetting[];
  return Object.fromEntries(names.map((name) => [name, read(name)]));
}

// Someone meant to set this, so passing over an empty value could deploy as another identity.
function requiredValue(name: TextSetting, given: unknown, source: Source): Sourced | undefined {
  if (given === undefined) return undefined;
  const found = optionalValue(name, given, source);
  if (found) return found;
  const fault = typeof given === "string" ? "empty" : "not a string";
  throw configError(
    `The value of ${describeSource(source)} is ${fault}.`,
    "Give it a value, or remove it.",
  );
}

// This may be set for another tool, so an empty value counts as none.
function optionalValue(name: TextSetting, given: unknown, source: Source): Sourced | undefined {
  const value = typeof given === "string" ? cleanPasted(name, given) : "";
  return value === "" ? undefined : { value, source };
}

/** The value without what a paste adds: outer space, quotes, and a credential's "Bearer". */
export function cleanPasted(name: TextSetting, pasted: string): string {
  const value = unquote(name === "account" ? visible(pasted) : pasted);
  const isCredential = name === "apiToken" || name === "apiKey";
  return isCredential ? unquote(value.replace(/^bearer(\s+|$)/i, "")) : value;
}

// trim() also takes off a byte-order mark.
function unquote(text: string): string {
  const value = text.trim();
  return /^(".*"|'.*'|“.*”|‘.*’)$/s.test(value) ? value.slice(1, -1).trim() : value;
}

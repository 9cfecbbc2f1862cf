import { configError } from "../errors";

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

type TextSetting = keyof typeof SOURCES;

/** Values by name, as a caller gave them and not yet checked. */
export type Unchecked = Readonly<Record<string, unknown>>;

/** A setting's value, and the name by which an error points at it. */
export interface Sourced {
  value: string;
  source: string;
}

/** The text settings that one layer holds. */
export type Layer = Partial<Record<TextSetting, Sourced>>;

/** The arguments, the stack config and the environment as it is now, highest layer first. */
export function readLayers(args: Unchecked, config: Unchecked): Layer[] {
  return [
    layer((name) => deliberate(name, args[name], `the ${name} argument`)),
    layer((name) => {
      const key = SOURCES[name].config;
      return deliberate(name, config[key], `stack config ${key}`);
    }),
    layer((name) =>
      SOURCES[name].env
        .map((source) => ({ value: unpaste(name, process.env[source] ?? ""), source }))
        .find(({ value }) => value !== ""),
    ),
  ];
}

/** The setting from the highest layer that has it. */
export function highest(layers: Layer[], name: TextSetting): Sourced | undefined {
  return layers.find((candidate) => candidate[name])?.[name];
}

/** The three ways to give a setting, as words for an error. */
export function waysToSet(name: TextSetting): string {
  const { env, config } = SOURCES[name];
  return `${env[0]}, stack config ${config} or the ${name} argument`;
}

function layer(read: (name: TextSetting) => Sourced | undefined): Layer {
  const names = Object.keys(SOURCES) as TextSetting[];
  return Object.fromEntries(names.map((name) => [name, read(name)]));
}

// Someone meant to set this, so passing over an empty value could deploy as another identity.
function deliberate(name: TextSetting, given: unknown, source: string): Sourced | undefined {
  if (given === undefined) return undefined;
  const value = typeof given === "string" ? unpaste(name, given) : undefined;
  if (value) return { value, source };
  const fault = value === "" ? "empty" : "not a string";
  throw configError(`The value of ${source} is ${fault}.`, "Give it a value, or remove it.");
}

function unpaste(name: TextSetting, pasted: string): string {
  const value = unquote(pasted);
  const isCredential = name === "apiToken" || name === "apiKey";
  return isCredential ? unquote(value.replace(/^bearer(\s+|$)/i, "")) : value;
}

// trim() also takes off a byte-order mark.
function unquote(text: string): string {
  const value = text.trim();
  return /^(".*"|'.*'|“.*”|‘.*’)$/s.test(value) ? value.slice(1, -1).trim() : value;
}

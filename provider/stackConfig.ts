import * as pulumi from "@pulumi/pulumi";
import { SOURCES, type Unchecked } from "./cloudflare/settings/sources";

/** The keys of the stack's config that this package reads. Outside a Pulumi run, none is set. */
export function stackConfig(): Unchecked {
  return Object.fromEntries(
    Object.values(SOURCES).map(({ config }) => [config, pulumi.runtime.getConfig(config)]),
  );
}

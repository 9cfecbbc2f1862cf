// Stacks keep these values in their state and run them against whichever release is installed
// later. None of them may change.

/** The package of Pulumi's own host for dynamic providers. */
export const PROVIDER_PACKAGE = "pulumi-nodejs";

/** The type of the read resource. */
export const USER_TYPE = "pulumi-nodejs:dynamic/cloudflare:User";

/** The type of its child, the identity record that policies see. */
export const IDENTITY_TYPE = "cloudflare-user:index:Identity";

/** The type of the child that remembers the account. */
export const PIN_TYPE = "pulumi-nodejs:dynamic/cloudflare-user:AccountPin";

/** The type of the child that fails a run. It never reaches state. */
export const REFUSAL_TYPE = "pulumi-nodejs:dynamic/cloudflare-user:Refusal";

/**
 * The `__provider` property: a module whose `handler` returns the provider. It stands in for
 * Pulumi's closure serializer, which cannot capture undici or zod and puts install paths in state.
 * The program's folder finds a direct dependency, and the host's own finds one that pnpm has hidden.
 */
export function providerCode(
  factory: "createProvider" | "createPinProvider" | "createRefusalProvider",
): string {
  return (
    "exports.handler = () => { " +
    'const id = "pulumi-cloudflare-user/runtime"; ' +
    'let load = require("node:module").createRequire(process.cwd() + "/"); ' +
    "try { load.resolve(id); } catch { load = (name) => require.main.require(name); } " +
    `return load(id).${factory}(); };`
  );
}

// The providers, loaded by Pulumi's host for dynamic providers. Stored state names this module and
// its exports, so none of them may be renamed.

export { createPinProvider, createRefusalProvider } from "./host/childProviders";
export { createProvider } from "./host/userProvider";

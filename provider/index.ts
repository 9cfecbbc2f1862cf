export {
  CloudflareUserError,
  type CloudflareApiError,
  type CloudflareUserErrorKind,
} from "./cloudflare/errors";
export type {
  CredentialKind,
  CredentialOwner,
  GetCloudflareUserArgs,
  GetCloudflareUserResult,
  Organization,
} from "./cloudflare/types";
export { DynamicProvider } from "./program/dynamicProvider";
export { getCloudflareUser } from "./program/lookup";
export { CloudflareUser, type CloudflareUserArgs } from "./program/resource";

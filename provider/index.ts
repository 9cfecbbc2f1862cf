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
export { DynamicProvider } from "./dynamicProvider";
export { getCloudflareUser } from "./lookup";
export { CloudflareUser, type CloudflareUserArgs } from "./resource";

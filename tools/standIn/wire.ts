// Model-written data in the shapes that Cloudflare documents and that public captures show.

/** A JSON object as it is on the wire. */
export type Wire = Record<string, unknown>;

/** One answer of the stand-in. */
export interface Reply {
  status?: number;
  headers?: Record<string, string>;
  json?: unknown;
  text?: string | Uint8Array;
  /** Drop the connection; leave the body open; add to it slowly; or add to it at full speed. */
  fault?: "hang-up" | "stall" | "drip" | "flood";
}

/** The id of the user that {@link wireUser} describes. */
export const USER_ID = "1f0c9a7e5b3d4c2a8e6f0b1d3c5a7e90";

/** The id of that user's one account. */
export const ACCOUNT_ID = "a1b2c3d4e5f60718293a4b5c6d7e8f90";

/** The id of the token that {@link wireToken} describes. */
export const TOKEN_ID = "7c1e5a9d3b7f4e2a8c6d0f1b3a5e7c92";

/** The `result` of verifying a live token that has no dates. */
export function wireToken(changes: Wire = {}): Wire {
  return { id: TOKEN_ID, status: "active", ...changes };
}

/** An entry of a user's `organizations`. */
export function wireOrganization(id: string, name: string, changes: Wire = {}): Wire {
  const permissions = ["#zone:read", "#dns_records:edit"];
  return { id, name, status: "member", roles: ["Administrator"], permissions, ...changes };
}

/** The `result` of `GET /user` for a user who passes every policy. */
export function wireUser(changes: Wire = {}): Wire {
  return {
    id: USER_ID,
    email: "alice@example.com",
    first_name: "Alice",
    last_name: "Placeholder",
    country: "New Zealand",
    telephone: "+64 4 555 0100",
    zipcode: "ZIP-6011",
    suspended: false,
    two_factor_authentication_enabled: true,
    two_factor_authentication_locked: false,
    has_pro_zones: true,
    has_business_zones: false,
    has_enterprise_zones: false,
    betas: [],
    organizations: [wireOrganization(ACCOUNT_ID, "Production")],
    ...changes,
  };
}

/** A successful answer. */
export function success(result: unknown, extra: Wire = {}): Reply {
  return { json: { success: true, errors: [], messages: [], result, ...extra } };
}

/** A failed answer with one error. */
export function failure(status: number, code: number, message: string, extra: Wire = {}): Reply {
  const errors = [{ code, message, ...extra }];
  return { status, json: { success: false, errors, messages: [], result: null } };
}

/** An error of Cloudflare's edge, as it comes to a client that accepts JSON. */
export function edgeFailure(status: number, code: number, title: string, extra: Wire = {}): Reply {
  const error = { title, status, error_code: code, ray_id: "8f00aa11bb22cc33", ...extra };
  return { status, json: { ...error, cloudflare_error: true } };
}

/** The text with which Cloudflare says that its own check of a credential has failed. */
export const INTERNAL_ERROR = "Internal authentication error: internal server error";

/** One page of `GET /accounts` or `GET /zones`. */
export function accountsPage(accounts: unknown[], page = 1, perPage = 50): Reply {
  const items = accounts.slice((page - 1) * perPage, page * perPage);
  return success(items, {
    result_info: {
      page,
      per_page: perPage,
      count: items.length,
      total_count: accounts.length,
      total_pages: Math.max(1, Math.ceil(accounts.length / perPage)),
    },
  });
}

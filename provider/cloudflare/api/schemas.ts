import { z } from "zod";
import { isId } from "../text";
import type { Profile } from "../types";

const orNull = <T>(type: z.ZodType<T>): z.ZodType<T | null> => type.nullable().default(null);

// This stops at the first wrong entry. zod's own list makes an issue of each, which for a long list
// takes hundreds of times the memory of the answer.
function arrayOf<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return orNull(z.array(z.unknown())).transform((entries, context) => {
    const list: T[] = [];
    for (const entry of entries ?? []) {
      const parsed = item.safeParse(entry);
      if (!parsed.success) {
        for (const { path, message } of parsed.error.issues) {
          context.addIssue({ code: "custom", path: [list.length, ...path], message });
        }
        break;
      }
      list.push(parsed.data);
    }
    return list;
  });
}

const text = orNull(z.string());
const flag = orNull(z.boolean());
const sortedWords = arrayOf(z.string()).transform((words) => words.sort());

// No decision rests on a personal field, so an odd one must not stop a deployment.
const personal = orNull(z.union([z.string(), z.number().transform(String)])).catch(null);

// Cloudflare sends "0" for the account made at sign-up.
const accountId = text.transform((id) => (id && isId(id) ? id.toLowerCase() : null));

const user = z.object({
  id: z.string().min(1),
  organizations: orNull(
    arrayOf(
      z.object({
        id: accountId,
        name: text,
        status: text,
        roles: orNull(sortedWords),
        permissions: orNull(sortedWords),
      }),
    ),
  ),
  suspended: flag,
  two_factor_authentication_enabled: flag,
  two_factor_authentication_locked: flag,
  has_pro_zones: flag,
  has_business_zones: flag,
  has_enterprise_zones: flag,
  betas: orNull(sortedWords),
  email: personal,
  first_name: personal,
  last_name: personal,
  country: personal,
  telephone: personal,
  zipcode: personal,
});

/** The body of a successful `GET /user`. The compiler checks its fields against `Profile`. */
export const userBody: z.ZodType<Profile> = z
  .object({ result: user })
  .transform(({ result }) => camelCased(result));

const account = z.object({ id: accountId, name: text });

/** The body of one successful page of `GET /accounts`. */
export const accountsBody = z.object({
  result: arrayOf(account),
  result_info: orNull(
    z.object({ total_count: orNull(z.number()), total_pages: orNull(z.number()) }),
  ),
});

/** The body of a successful `GET /zones`, as the account of each zone. */
export const zoneAccountsBody = z
  .object({ result: arrayOf(z.object({ account: orNull(account) })) })
  .transform(({ result }) => ({
    accounts: result.map((zone) => zone.account ?? { id: null, name: null }),
  }));

const date = orNull(z.iso.datetime({ offset: true }));

/** The body of a successful verification. An expired or disabled token gets one too. */
export const tokenBody = z
  .object({
    result: z.object({
      id: z.string().min(1),
      status: z.string(),
      expires_on: date,
      not_before: date,
    }),
  })
  .transform(({ result }) => result);

/** What Cloudflare says of a token. The dates are RFC 3339, and null unless set. */
export type Token = z.output<typeof tokenBody>;

/** What every answer of the API has. On success, `errors` holds mere notices. */
export const envelope = z.object({ success: z.boolean(), errors: z.array(z.unknown()).catch([]) });

/** An entry of `errors`. Read loosely: an odd part must not hide the code that says "stop". */
export const errorEntry = z.object({
  code: z.number().nullable().catch(null),
  message: z.string().catch(""),
  documentation_url: z.string().optional().catch(undefined),
  source: z.object({ pointer: z.string() }).optional().catch(undefined),
  error_chain: z.array(z.unknown()).catch([]),
});

/** What Cloudflare's edge sends in place of an error page (RFC 9457). Its codes are not the API's. */
export const edgeError = z.object({
  cloudflare_error: z.literal(true),
  error_code: z.number().nullable().catch(null),
  title: z.string().catch(""),
  ray_id: z.string().optional().catch(undefined),
});

type CamelCase<Key> = Key extends `${infer A}_${infer B}` ? `${A}${Capitalize<CamelCase<B>>}` : Key;
type CamelCased<T> = { [Key in keyof T as CamelCase<Key>]: T[Key] };

function camelCased<T extends Record<string, unknown>>(fields: T): CamelCased<T> {
  const rename = (key: string): string => key.replace(/_./g, (pair) => pair.slice(1).toUpperCase());
  const entries = Object.entries(fields).map(([key, value]) => [rename(key), value]);
  return Object.fromEntries(entries) as CamelCased<T>;
}

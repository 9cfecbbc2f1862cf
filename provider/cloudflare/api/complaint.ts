// Reads what an answer says has gone wrong. All of the server's text is made safe to print here.

import type { CloudflareApiError } from "../errors";
import { safeText } from "../text";
import type { Reply } from "./reply";
import { edgeError, envelope, errorEntry } from "./schemas";

const MAX_ERRORS_READ = 100;
const MAX_ERRORS_QUOTED = 5;

/** What an answer says of a failure. */
export interface Complaint {
  /** The API's errors, each followed by its chain of causes. */
  errors: CloudflareApiError[];
  /** Whether Cloudflare's edge answered, and not the API behind it. */
  isFromEdge: boolean;
  /** The status and the server's own words, for a message. */
  evidence: string;
}

/** The reply's complaint, without the credential. */
export function complaintIn(reply: Reply, credential: string): Complaint {
  const body = envelope.safeParse(reply.json).data;
  const errors = body?.success === false ? parseApiErrors(body.errors, credential) : [];
  const edge = edgeError.safeParse(reply.json).data;
  const ray = reply.header("cf-ray") ?? edge?.ray_id;
  const evidence = [
    `HTTP ${reply.status}`,
    reply.json === undefined && "not JSON",
    ...errors.slice(0, MAX_ERRORS_QUOTED).map(quote),
    edge && quoteEdge(edge.error_code, safeText(edge.title, credential)),
    ray && `cf-ray ${safeText(ray, credential)}`,
  ];
  return { errors, isFromEdge: edge !== undefined, evidence: evidence.filter(Boolean).join(", ") };
}

// The cap also bounds the depth of the recursion.
function parseApiErrors(
  entries: unknown[],
  credential: string,
  found: CloudflareApiError[] = [],
): CloudflareApiError[] {
  for (const raw of entries) {
    if (found.length === MAX_ERRORS_READ) break;
    // Unlike safeParse, this builds no error for each of a million wrong entries.
    if (!errorEntry.validate(raw)) continue;
    const {
      code,
      message,
      documentation_url: link,
      source,
      error_chain: chain,
    } = errorEntry.parse(raw);
    found.push({
      code,
      message: safeText(message, credential),
      ...(link && { documentationUrl: safeText(link, credential) }),
      ...(source && { pointer: safeText(source.pointer, credential) }),
    });
    parseApiErrors(chain, credential, found);
  }
  return found;
}

function quote({ code, message, pointer, documentationUrl: link }: CloudflareApiError): string {
  return [code, message, pointer && `at ${pointer}`, link && `see ${link}`]
    .filter(Boolean)
    .join(" ");
}

// Most of the edge's titles hold their code.
function quoteEdge(code: number | null, title: string): string {
  return title.split(/\D/).includes(String(code)) ? title : quote({ code, message: title });
}

import type { Dispatcher } from "undici";

/** A complete answer, of any status. */
export interface Reply {
  status: number;
  header: (name: string) => string | undefined;
  /** The parsed body, or undefined where it is not JSON. */
  json: unknown;
  /** The wait that `Retry-After` asks for, if any. */
  retryAfterSeconds: number | undefined;
}

/** The reply that a response amounts to, once its body has been read. */
export function replyOf({ statusCode, headers }: Dispatcher.ResponseData, body: string): Reply {
  const header: Reply["header"] = (name) => [headers[name]].flat()[0];
  return {
    status: statusCode,
    header,
    retryAfterSeconds: secondsToWait(header("retry-after")),
    json: parseJson(body),
  };
}

// The header gives either seconds or a date.
function secondsToWait(retryAfter = ""): number | undefined {
  const seconds = /^\d+(\.\d+)?$/.test(retryAfter.trim())
    ? Number(retryAfter)
    : Math.ceil((Date.parse(retryAfter) - Date.now()) / 1000);
  return seconds > 0 ? seconds : undefined;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

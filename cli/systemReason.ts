import { getSystemErrorMap } from "node:util";
import { propertyOf } from "../provider/shared/propertyOf";

/** The system's words for a failed read or write, such as "no space left on device". */
export function systemReason(error: unknown): string {
  const errno = propertyOf(error, "errno");
  return getSystemErrorMap().get(typeof errno === "number" ? errno : 0)?.[1] ?? "unknown error";
}

/**
 * The function's result, or undefined if it throws. This is for what a run can do without, so that a
 * change of Pulumi's insides there breaks no deploy.
 */
export function ifPossible<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}

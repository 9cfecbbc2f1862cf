/** The operations that a sandbox can run. */
export type Operation = "preview" | "up" | "refresh" | "destroy";

/** Flags of Pulumi's CLI, in camel case. A list repeats its flag. */
export interface Flags {
  continueOnError?: boolean;
  diff?: boolean;
  expectNoChanges?: boolean;
  parallel?: number;
  plan?: string;
  policyPack?: string;
  policyPackConfig?: string;
  refresh?: boolean;
  replace?: string[];
  runProgram?: boolean;
  savePlan?: string;
  /** The default is true, which spares a run and shows that no preview is needed to stop it. */
  skipPreview?: boolean;
  suppressProgress?: boolean;
  target?: string[];
}

/** The CLI's arguments for an operation that asks no questions. */
export function argumentsFor(operation: Operation, flags: Flags): string[] {
  const all = operation === "preview" ? flags : { yes: true, skipPreview: true, ...flags };
  const spelt = Object.entries(all).flatMap(([name, values]: [string, unknown]) => {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    return [values].flat().map((value) => `--${flag}=${String(value)}`);
  });
  return [operation, "--non-interactive", ...spelt];
}

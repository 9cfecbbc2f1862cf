// This package must not call the engine after a run has ended. So a `CloudflareUser` waits and warns
// only through `Waits` below, and the linter allows no timer or log outside this folder. The
// timers of `getCloudflareUser` lead to no call, apart from a warning that also goes through here.
//
// A late call does harm. Under Pulumi's runner it prints a stack trace. In an inline host it can
// make a later run lose its program, and so delete its whole stack.

import { setImmediate as nextTurn, setTimeout as delay } from "node:timers/promises";
import * as pulumi from "@pulumi/pulumi";
import { hushCutOffCalls } from "./cutOffCalls";
import { isInline, isMocked } from "./environment";
import { ifPossible } from "./ifPossible";
import { perRun } from "./perRun";
import { watchEngine, type Watch } from "./watch";

const LOOK_FOR_END_MS = 50;

/** The ways to wait and to warn. A wait that ends too late never settles, so nothing goes on from it. */
export interface Waits {
  /**
   * The work's result. An inline program ends as soon as it has no call to the engine under way, and
   * Pulumi then deletes the resources that were still to come. So this counts the work as a call.
   */
  after: <T>(work: Promise<T>) => Promise<T>;
  /** Waits for nothing, and so only holds back what would be too late. */
  now: () => Promise<void>;
  /** Waits for so many milliseconds. */
  sleep: (ms: number) => Promise<void>;
  /** Waits until all that is ready to run has run. */
  nextTurn: () => Promise<void>;
  /** Logs a warning, unless it is too late. The resource must be registered, or later logs hang. */
  warn: (message: string, resource?: pulumi.Resource) => void;
  /** Acts if the work takes longer than so many milliseconds. The process stays alive for it. */
  ifSlow: (work: Promise<unknown>, ms: number, act: () => void) => void;
}

interface Run extends Watch {
  refusal?: Promise<never>;
}

const currentRun = perRun((): Run => {
  const watch = watchEngine();
  ifPossible(() => {
    hushCutOffCalls(watch.hasEnded);
  });
  return watch;
});

/** The waits of a run. It is too late for them once the run has been refused, or has ended. */
export const inRun = waitsUntil(async (run) => !!run.refusal || run.hasEnded());

/** The waits of a refusal, while it ends the run. It is too late for them once it has ended. */
export const inRefusal = waitsUntil((run) => run.hasEnded());

/** Starts to watch for the end of the run. A later watch could mistake another engine for its own. */
export function watchRun(): void {
  if (!isMocked()) currentRun();
}

/** Refuses the run, and ends it that way unless it is refused already. Never settles. */
export function refuseRun(endRun: () => Promise<void>): Promise<never> {
  const run = currentRun();
  // Once the engine has ended the run, it answers with errors that say nothing new.
  if (!run.refusal) endRun().catch(() => undefined);
  return (run.refusal ??= inRefusal.after(stayAlive(new Promise<never>(() => undefined))));
}

// Pulumi's runner takes an idle process for a finished program, and the engine then deletes the rest.
async function stayAlive<T>(work: Promise<T>): Promise<T> {
  if (isMocked()) return work;
  const { hasEnded, seesPort } = currentRun();
  async function stopAtEnd(): Promise<void> {
    if (await hasEnded()) clearInterval(timer);
  }
  const timer = setInterval(() => void stopAtEnd(), LOOK_FOR_END_MS);
  // The CLI keeps an inline host alive for the run. Unwatched, this timer would keep it for ever.
  if (!seesPort && isInline()) timer.unref();
  try {
    return await work;
  } finally {
    clearInterval(timer);
  }
}

function waitsUntil(isTooLate: (run: Run) => Promise<boolean>): Waits {
  async function after<T>(work: Promise<T>): Promise<T> {
    // Mocks delete nothing, and a unit test that exits early would be told of a leaked promise.
    if (isMocked()) return work;
    const run = currentRun();
    const letProgramEnd = pulumi.runtime.rpcKeepAlive();
    try {
      return await work;
    } finally {
      if (await isTooLate(run)) await new Promise(() => undefined);
      // One turn later, so that the code that awaited the work has begun its own call to the engine.
      // Otherwise an inline program could end in between.
      setImmediate(letProgramEnd);
    }
  }

  // A late warning is simply dropped. If it never settled, the SDK would report a leaked promise.
  async function unlessTooLate(act: () => unknown): Promise<void> {
    if (isMocked()) return void act();
    const letProgramEnd = pulumi.runtime.rpcKeepAlive();
    if (!(await isTooLate(currentRun()))) act();
    letProgramEnd();
  }

  return {
    after,
    now: () => after(Promise.resolve()),
    sleep: (ms) => after(delay(ms)),
    nextTurn: () => after(nextTurn()),
    warn: (message, resource) => void unlessTooLate(() => pulumi.log.warn(message, resource)),
    ifSlow(work, ms, act) {
      const timer = setTimeout(() => void unlessTooLate(act), ms).unref();
      const cancel = (): void => {
        clearTimeout(timer);
      };
      stayAlive(work).then(cancel, cancel);
    },
  };
}

/** How long the engine may take to answer a call. Without a limit, a stuck call would hang the run. */
export const TIME_LIMIT_SECONDS = 60;

/** What a call rejects with once its time is up. */
export class TimeOut extends Error {}

type Send<T> = (answer: (error: Error | null, result?: T) => void) => { cancel: () => void };

/** The result of the gRPC call that the function sends. */
export function withinTimeLimit<T>(send: Send<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const afterHalf = (act: () => void): void => {
    timer = setTimeout(act, (TIME_LIMIT_SECONDS * 1000) / 2);
  };
  return new Promise<T>((resolve, reject) => {
    const call = send((error, result) => {
      if (result) resolve(result);
      else reject(error ?? new Error("The engine gave no answer."));
    });
    // In halves, so that a program that blocks its thread, as a build does, uses up only one.
    afterHalf(() => {
      afterHalf(() => {
        reject(new TimeOut());
        call.cancel();
      });
    });
  }).finally(() => {
    clearTimeout(timer);
  });
}

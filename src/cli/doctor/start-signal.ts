const START_SECONDS = 30;

/** Aborts with `signal`, or when a server has had long enough to start. */
export function startSignal(signal: AbortSignal): AbortSignal {
  const deadline = new AbortController();
  setTimeout(
    () => deadline.abort(new Error(`It gave no answer in ${START_SECONDS} seconds.`)),
    START_SECONDS * 1000,
  ).unref();
  return AbortSignal.any([signal, deadline.signal]);
}

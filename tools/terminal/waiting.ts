const SLEEP = /\bsleep(?: +-\w+)?[ (]+(\d*\.?\d+)?/i;
const OTHER_WAIT = /(?:^|[\s-])(?:wait|watch|inotifywait)\b|\btail .*-[fF]\b|\brollout status\b/;
const LEAST_WAIT_MS = 1000;

/**
 * Whether a command that took `ms` spent its time waiting for something else, as `sleep 5; check` does. To repeat
 * such a command is to poll. One that only mentions a sleep ends too soon, and one that is merely slow mentions none.
 */
export function waited(command: string, ms: number): boolean {
  const [sleep, seconds] = SLEEP.exec(command) ?? [];
  if (seconds !== undefined && Number(seconds) > 0) return ms >= Math.min(Number(seconds) * 1000, LEAST_WAIT_MS);
  return (sleep !== undefined || OTHER_WAIT.test(command)) && ms >= LEAST_WAIT_MS;
}

export interface CheckOptions {
  /** For the shell, in the project folder. It passes with exit code 0. */
  command: string;
  /** Default: ten minutes. */
  timeoutMs?: number;
  /** How many failures end the run. Default: 4. */
  maxFailures?: number;
}

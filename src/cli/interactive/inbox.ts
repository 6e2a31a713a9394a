/** Messages waiting for their reader, or a reader waiting for a message. */
export class Inbox {
  private readonly messages: string[] = [];
  private reader: ((message: string | undefined) => void) | undefined;
  private ended = false;

  get waiting(): readonly string[] {
    return this.messages;
  }

  put(message: string): void {
    if (this.reader) this.reader(message);
    else this.messages.push(message);
  }

  /** Undefined once the input has ended and every message has been taken, or when `signal` aborts. */
  async take(signal?: AbortSignal): Promise<string | undefined> {
    if (signal?.aborted) return undefined;
    if (this.messages.length > 0 || this.ended) return this.messages.shift();
    return new Promise((resolve) => {
      const cancel = () => this.reader?.(undefined);
      signal?.addEventListener("abort", cancel);
      this.reader = (message) => {
        this.reader = undefined;
        signal?.removeEventListener("abort", cancel);
        resolve(message);
      };
    });
  }

  /** Removes and returns the messages that are still waiting. */
  drain(): string[] {
    return this.messages.splice(0);
  }

  end(): void {
    this.ended = true;
    this.reader?.(undefined);
  }
}

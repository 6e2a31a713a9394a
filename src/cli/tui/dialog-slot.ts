import { setTimeout as sleep } from "node:timers/promises";
import type { Component } from "@earendil-works/pi-tui";
import type { Composer } from "./composer.js";
import type { Screen } from "./screen.js";

/** The editor's place on the screen, which one dialog at a time may take. */
export class DialogSlot {
  private open: { view: Component; cancel(): void } | undefined;
  private closed = false;

  constructor(
    private readonly screen: Screen,
    private readonly composer: Composer,
    private readonly onChange: () => void,
  ) {}

  get view(): Component | undefined {
    return this.open?.view;
  }

  /** Shows a dialog once the place is free and the user has paused, and gives what it settles with. */
  async show<Answer>(
    make: (settle: (answer: Answer | undefined) => void) => Component,
    signal?: AbortSignal,
  ): Promise<Answer | undefined> {
    while ((this.composer.typing || this.open) && !signal?.aborted && !this.closed) await sleep(50);
    if (signal?.aborted || this.closed) return undefined;
    const cancel = () => this.cancel();
    signal?.addEventListener("abort", cancel);
    const answer = await new Promise<Answer | undefined>((settle) =>
      this.focus({ view: make(settle), cancel: () => settle(undefined) }),
    );
    signal?.removeEventListener("abort", cancel);
    this.focus(undefined);
    return answer;
  }

  cancel(): void {
    this.open?.cancel();
  }

  close(): void {
    this.closed = true;
    this.cancel();
  }

  private focus(dialog: typeof this.open): void {
    this.open = dialog;
    this.screen.setFocus(dialog?.view ?? this.composer);
    this.screen.requestRender();
    this.onChange();
  }
}

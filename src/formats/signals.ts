const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

let released: Promise<void> | undefined;
let holds = 0;

/** Does what the signal would have done, unless the program has a handler of its own. */
export function raiseAgain(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/**
 * Keeps Ctrl-C from ending the process until the synchronous work at hand is done.
 * A listener does that, since Node calls it only between turns of the event loop.
 */
export function holdSignals(): void {
  holds++;
  released ??= (async (): Promise<void> => {
    const stopListening = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, onSignal));
    const onSignal = (signal: NodeJS.Signals): void => {
      stopListening();
      raiseAgain(signal);
    };
    for (const signal of STOP_SIGNALS) process.prependListener(signal, onSignal);
    // A signal still in the queue is lost with its listener. Two turns after the last hold, the queue has been read.
    for (let seen = -1; seen !== holds;) {
      seen = holds;
      await new Promise((done) => setImmediate(() => setImmediate(done)));
    }
    stopListening();
    released = undefined;
  })();
}

/** Long work that follows a write must wait for this, or Ctrl-C could not stop it. */
export async function signalsReleased(): Promise<void> {
  await released;
}

package org.covertune.study;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Lets a run say its last words when the process is told to stop (Ctrl-C or SIGTERM).
 *
 * <pre>{@code
 * try (CtrlC ctrlC = CtrlC.interruptsThisThread()) {
 *   try {
 *     run();
 *   } catch (InterruptedException e) {
 *     printBestAndHowToResume();
 *   }
 * }
 * }</pre>
 *
 * <p>The signal interrupts the thread, and the JVM waits for {@link #close} before it exits with
 * the signal's usual status (130 for Ctrl-C). Thread-safe.
 */
public final class CtrlC implements AutoCloseable {
  private static final int GRACE_SECONDS = 20;

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread hook;
  private volatile boolean pressed;

  private CtrlC(Thread running) {
    hook = new Thread(() -> stop(running), "covertune-ctrl-c");
  }

  /** Starts to watch for the signal on behalf of the calling thread. */
  public static CtrlC interruptsThisThread() {
    CtrlC ctrlC = new CtrlC(Thread.currentThread());
    Runtime.getRuntime().addShutdownHook(ctrlC.hook);
    return ctrlC;
  }

  /**
   * Whether the signal came. A terminal sends it to child processes too, so ask this before you
   * report a child's death as an error.
   */
  public boolean pressed() {
    return pressed;
  }

  private void stop(Thread running) {
    pressed = true;
    running.interrupt();
    try {
      closed.await(GRACE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      // The JVM is shutting down, and the hook has just been released.
    }
  }
}

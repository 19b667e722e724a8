package org.covertune.env.gymnasium;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.covertune.env.EnvException;
import org.covertune.numerics.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The Python child process: starts it, exchanges messages, and stops it. It stops the same way
 * after its work, an error, a hang or an interrupt: Java hangs up, and the bridge closes the
 * environment.
 */
final class BridgeProcess implements Bridge {
  private static final String GREETING = "\0covertune-bridge\0";

  /** The bridge's interval between heartbeats, by which its silence may exceed a step. */
  private static final long HEARTBEAT_MILLIS = 100;

  /** Imports take seconds however quick the steps are. */
  private static final int START_SECONDS = 60;

  private static final long EXIT_MILLIS = 5000;
  private static final long STACK_MILLIS = 200;
  private static final int SHOWN_LINES = 40;
  private static final String NOT_THE_USERS =
      "  File \"(" + BridgeSources.FOLDER + ".*|<string>)\".*|Extension modules: .*";

  private final Process process;
  private final OutputRelay output;
  private final double timeoutSeconds;
  private final CloseProgress progress;
  private final Thread shutdownHook = new Thread(this::close, "covertune-python-close");

  /** Held while a message is read. */
  private final Object reading = new Object();

  /** Null until it has greeted. It is not {@link #process} if a launcher started it. */
  private volatile @Nullable ProcessHandle bridge;

  /** Listed beforehand, because they cannot be found once the process ends. */
  private volatile List<ProcessHandle> descendants = List.of();

  private volatile double allowedSeconds;
  private volatile long waitingSince;
  private volatile @Nullable Thread waiting;
  private volatile boolean timedOut;
  private boolean hungUp;
  private boolean ended;
  private int unread;

  private BridgeProcess(Process process, double timeoutSeconds) {
    this.process = process;
    this.timeoutSeconds = timeoutSeconds;
    allowedSeconds = Math.max(timeoutSeconds, START_SECONDS);
    progress = new CloseProgress(timeoutSeconds);
    output = new OutputRelay(process.getErrorStream());
  }

  static BridgeProcess start(String python, double timeoutSeconds) {
    byte[] sources = BridgeSources.line();
    // One time-out is for the call that is under way, and one for close().
    String program =
        BridgeSources.bootstrap(Math.min(Float.MAX_VALUE, 2 * timeoutSeconds + EXIT_MILLIS / 1e3));
    ProcessBuilder builder = new ProcessBuilder(python, "-u", "-c", program);
    builder.environment().put("PYTHONIOENCODING", "utf-8");
    // Workers must agree on the order of sets, and each has one core.
    builder.environment().putIfAbsent("PYTHONHASHSEED", "0");
    builder.environment().putIfAbsent("OMP_NUM_THREADS", "1");
    BridgeProcess started;
    try {
      started = new BridgeProcess(builder.start(), timeoutSeconds);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "Cannot start Python as '%s'. Name an interpreter with --python or COVERTUNE_PYTHON."
              .formatted(python),
          e);
    }
    Thread watchdog = new Thread(started::watch, "covertune-python-watchdog");
    watchdog.setDaemon(true);
    watchdog.start();
    try {
      started.awaitGreeting(sources);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "'%s' did not run as Python 3.10 or newer. %s".formatted(python, started.death()), e);
    }
    try {
      Runtime.getRuntime().addShutdownHook(started.shutdownHook);
    } catch (IllegalStateException shuttingDown) {
      // The bridge also closes the environment when it finds Java gone.
    }
    return started;
  }

  /** Skips whatever a launcher or a site hook prints before the bridge takes over the pipe. */
  private void awaitGreeting(byte[] sources) throws IOException {
    startClock();
    process.getOutputStream().write(sources);
    process.getOutputStream().flush();
    byte[] greeting = GREETING.getBytes(US_ASCII);
    for (int matched = 0; matched < greeting.length; ) {
      int next = process.getInputStream().read();
      if (next < 0) {
        throw new EOFException();
      }
      matched = next == greeting[matched] ? matched + 1 : next == greeting[0] ? 1 : 0;
    }
    int pid = new DataInputStream(process.getInputStream()).readInt();
    bridge =
        process
            .descendants()
            .filter(each -> each.pid() == pid)
            .findAny()
            .orElse(process.toHandle());
  }

  /**
   * The bridge reads them all before it answers, so neither pipe can fill up and block the other.
   */
  @Override
  public void send(List<Message> requests) {
    // A caller that gave up on its answers must not leave them to be taken for these.
    while (unread > 0) {
      nextAnswer();
    }
    unread = requests.size();
    try {
      startClock();
      for (Message request : requests) {
        request.write(process.getOutputStream());
      }
    } catch (IOException e) {
      throw new EnvException(death(), e);
    } finally {
      waiting = null;
    }
  }

  @Override
  public Message nextAnswer() {
    Message answer;
    try {
      do {
        startClock();
        answer = read();
      } while (answer.type().equals("alive"));
    } catch (IOException e) {
      throw new EnvException(death(), e);
    } finally {
      waiting = null;
    }
    if (progress.isStopping()) {
      throw new EnvException(death());
    }
    allowedSeconds = timeoutSeconds;
    unread = answer.type().equals("error") ? 0 : unread - 1;
    return answer;
  }

  private Message read() throws IOException {
    synchronized (reading) {
      Message message = Message.read(process.getInputStream());
      progress.follow(message);
      return message;
    }
  }

  private void startClock() {
    waitingSince = System.nanoTime();
    waiting = Thread.currentThread();
  }

  private void watch() {
    while (!awaitExit(HEARTBEAT_MILLIS)) {
      Thread caller = waiting;
      if (progress.isStopping()) {
        if (progress.runsOut()) {
          showStack();
          awaitExit(STACK_MILLIS);
          kill();
        }
      } else if (caller != null && caller.isInterrupted()) {
        // A read from a pipe cannot be interrupted, but it ends when the bridge stops.
        hangUp();
      } else if (caller != null
          && (double) (System.nanoTime() - waitingSince) / 1e6
              > 1000 * allowedSeconds + HEARTBEAT_MILLIS) {
        timedOut = true;
        output.capture();
        hangUp();
        showStack();
      }
    }
  }

  /** Unlike Process.destroy, this leaves the pipes open for the stack that SIGTERM prints. */
  private void showStack() {
    Optional.ofNullable(bridge).ifPresent(ProcessHandle::destroy);
  }

  /** Tells the bridge to stop what it does, and to close the environment. */
  private synchronized void hangUp() {
    if (!hungUp) {
      hungUp = true;
      descendants = process.descendants().toList();
      progress.begin();
      // This waits for any write that is stuck, which must not hold up the watchdog.
      Thread closer = new Thread(this::closeInput, "covertune-python-hang-up");
      closer.setDaemon(true);
      closer.start();
      if (bridge == null && waiting != null) {
        kill();
      }
    }
  }

  private void closeInput() {
    try {
      process.getOutputStream().close();
    } catch (IOException alreadyDead) {
      // The call that met the death reports it.
    }
  }

  /** Makes sure that the process is gone, and says what became of it. */
  private String death() {
    boolean wasStopped = progress.isStopping();
    waiting = null;
    close();
    String printed = lastLines(output.tail());
    if (timedOut) {
      return "The Python environment gave no answer for %s s and was stopped. If it is only slow, raise --env-timeout.%s"
          .formatted(Vectors.format(allowedSeconds), printed.isEmpty() ? "" : "\n" + printed);
    }
    if (wasStopped || Thread.currentThread().isInterrupted()) {
      return "The Python environment was stopped by an interrupt or a signal, or was already closed";
    }
    return "The Python process ended unexpectedly%s.%s"
        .formatted(exitStatus(), printed.isEmpty() ? "" : " Its last output was:\n" + printed);
  }

  /** Leaves out the parts of a stack dump that are not about the user's code. */
  private static String lastLines(String printed) {
    List<String> lines = printed.lines().filter(line -> !line.matches(NOT_THE_USERS)).toList();
    return lines.stream()
        .skip(Math.max(0, lines.size() - SHOWN_LINES))
        .collect(Collectors.joining("\n"))
        .strip();
  }

  private String exitStatus() {
    if (process.isAlive()) {
      return "";
    }
    return " with exit status "
        + process.exitValue()
        + switch (process.exitValue()) {
          case 128 + 6 -> " (aborted)";
          case 128 + 9 -> " (killed, perhaps for lack of memory)";
          case 128 + 11 -> " (segmentation fault)";
          default -> "";
        };
  }

  private boolean awaitExit(long millis) {
    try {
      return process.waitFor(millis, MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return !process.isAlive();
    }
  }

  private void kill() {
    List<ProcessHandle> latest = process.descendants().toList();
    process.toHandle().destroyForcibly();
    Stream.concat(descendants.stream(), latest.stream()).forEach(ProcessHandle::destroyForcibly);
  }

  /** Any thread may call this, and an interrupt does not cut it short. */
  @Override
  public void close() {
    boolean interrupted = Thread.interrupted();
    hangUp();
    synchronized (reading) {
      if (!ended) {
        ended = true;
        awaitClosed();
        interrupted |= Thread.interrupted();
        awaitExit(EXIT_MILLIS);
        kill();
        awaitExit(EXIT_MILLIS);
        output.drain();
        progress.warning().ifPresent(System.err::println);
      }
    }
    try {
      Runtime.getRuntime().removeShutdownHook(shutdownHook);
    } catch (IllegalStateException shuttingDown) {
      // The hook finds nothing left to do.
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Answers that nobody took come first. The bridge could not stop while it is writing one. */
  private void awaitClosed() {
    try {
      while (bridge != null && !progress.isClosed()) {
        read();
      }
    } catch (IOException dead) {
      // It crashed, or the watchdog killed it. The warning says which.
    }
  }
}

package org.covertune.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.covertune.format.Text;

/**
 * A child process and all that it starts.
 *
 * <p>When a process exits, the system forgets that its children were its descendants. So on Linux
 * the child runs in a session of its own (through {@code setsid}, which becomes the child), and the
 * session's members are found by that.
 */
final class ProcessTree {
  private static final long TERMINATION_MILLIS = 1_000;
  private static final int SESSION_FIELD = 3;
  private static final boolean HAS_SESSIONS =
      Files.exists(Path.of("/proc/self/stat")) && isRunnable("setsid");

  private final Process root;

  ProcessTree(List<String> command) {
    List<String> words = new ArrayList<>(command);
    if (HAS_SESSIONS) {
      if (!isRunnable(command.get(0))) {
        throw new IllegalArgumentException(cannotStart(command, "not found, or not executable"));
      }
      words.addAll(0, List.of("setsid", "--"));
    }
    ProcessBuilder builder = new ProcessBuilder(words);
    // Python holds back what it prints to a pipe, which would look like a hang.
    builder.environment().putIfAbsent("PYTHONUNBUFFERED", "1");
    try {
      root = builder.start();
    } catch (IOException e) {
      throw new IllegalArgumentException(cannotStart(command, String.valueOf(e.getMessage())), e);
    }
  }

  Process root() {
    return root;
  }

  /** Asks every process to end, and after a second makes it. An interrupt does not cut it short. */
  void kill() {
    Set<ProcessHandle> members = members();
    members.forEach(ProcessHandle::destroy);
    long start = System.nanoTime();
    boolean interrupted = false;
    while (!members.isEmpty()) {
      long waited = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
      if (waited > 5 * TERMINATION_MILLIS) {
        break;
      } else if (waited > TERMINATION_MILLIS) {
        members.forEach(ProcessHandle::destroyForcibly);
      }
      try {
        Thread.sleep(20);
      } catch (InterruptedException e) {
        interrupted = true;
      }
      members.addAll(members());
      members.removeIf(member -> !isRunning(member));
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private Set<ProcessHandle> members() {
    Set<ProcessHandle> members = new HashSet<>();
    if (root.isAlive()) {
      members.add(root.toHandle());
    }
    // The system gives the root's id to another process only once the session is empty.
    if (HAS_SESSIONS && (!members.isEmpty() || ProcessHandle.of(root.pid()).isEmpty())) {
      ProcessHandle.allProcesses().filter(this::isInSession).forEach(members::add);
    }
    for (ProcessHandle member : List.copyOf(members)) {
      member.descendants().forEach(members::add);
    }
    return members;
  }

  private boolean isInSession(ProcessHandle process) {
    List<String> status = status(process);
    return status.size() > SESSION_FIELD
        && status.get(SESSION_FIELD).equals(Long.toString(root.pid()));
  }

  /** Java counts a dead process as alive until its parent collects it. */
  private static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && status(process).indexOf("Z") != 0;
  }

  /** The fields of Linux's process status from the state on, or none. */
  private static List<String> status(ProcessHandle process) {
    try {
      String line = Files.readString(Path.of("/proc/" + process.pid() + "/stat"), ISO_8859_1);
      return List.of(line.substring(line.lastIndexOf(')') + 1).strip().split(" ", -1));
    } catch (IOException e) {
      return List.of();
    }
  }

  private static boolean isRunnable(String program) {
    String path = Objects.requireNonNullElse(System.getenv("PATH"), "/usr/bin:/bin");
    Stream<File> places =
        program.contains("/")
            ? Stream.of(new File(program))
            : Stream.of(path.split(":", -1))
                .map(folder -> new File(folder.isEmpty() ? "." : folder, program));
    return places.anyMatch(file -> file.isFile() && file.canExecute());
  }

  private static String cannotStart(List<String> command, String why) {
    return "cannot start "
        + Text.quote(command.get(0))
        + ": "
        + why
        + ". No shell runs the command, so give the program and each argument as its own word,"
        + " as in: -- python3 evaluate.py";
  }
}

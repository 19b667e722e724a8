package org.covertune.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs the command, in this process or in one of its own. */
final class Shell {
  record Printed(int status, String out, String err) {}

  static final String PYTHON = System.getenv().getOrDefault("COVERTUNE_PYTHON", "python3");

  static final List<String> LAUNCHER = launcher(List.of("-XX:TieredStopAtLevel=1"));

  /** With this process's compiler options, as a model is too slow without those. */
  static final List<String> TRAINING_LAUNCHER =
      launcher(
          ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
              .filter(option -> option.startsWith("-XX:"))
              .toList());

  private Shell() {}

  private static List<String> launcher(List<String> options) {
    List<String> words = new ArrayList<>(options);
    words.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.addAll(
        List.of(
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName()));
    return List.copyOf(words);
  }

static void requirePython(String... modules) throws InterruptedException {
    String lack;
    try {
      String imports = "import " + String.join(", ", modules.length == 0 ? List.of("sys") : List.of(modules));
      lack = new ProcessBuilder(PYTHON, "-c", imports).start().waitFor() == 0 ? null : PYTHON + " cannot " + imports;
    } catch (IOException e) {
      lack = e.getMessage();
    }
    if (lack != null) {
      assertThat(System.getenv("COVERTUNE_REQUIRE_TOOLS")).as(lack).isNull();
      System.err.println("SKIPPED: " + lack);
      assumeTrue(false, lack);
    }
  }

  static String succeed(String input, String... args) {
    Printed printed = run(input, args);
    assertThat(printed.status()).as(printed.err()).isZero();
    return printed.out();
  }

  /** Runs it as into a closed pipe or a full disk, and returns its status. */
  static int runWithoutOutput(String... args) {
    PrintWriter closed = new PrintWriter(new StringWriter());
    closed.close();
    return Main.run(closed, new PrintWriter(new StringWriter()), args);
  }

  static Printed run(String input, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    InputStream before = System.in;
    System.setIn(new ByteArrayInputStream(input.getBytes(UTF_8)));
    try {
      int status = Main.run(new PrintWriter(out), new PrintWriter(err), args);
      return new Printed(status, out.toString(), err.toString());
    } finally {
      System.setIn(before);
    }
  }
}

package org.covertune.env;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the Python that tests use. */
public final class Python {
  public static final String COMMAND = System.getenv().getOrDefault("COVERTUNE_PYTHON", "python3");

  /** One with a Gymnasium before 1.0. */
  public static final String OLD =
      System.getenv().getOrDefault("COVERTUNE_OLD_PYTHON", "COVERTUNE_OLD_PYTHON");

  private static final Map<List<String>, Boolean> WORKING = new ConcurrentHashMap<>();

  private Python() {}

  public static void require(String module) {
    requireTool(COMMAND, "-c", "import " + module);
  }

  /** Skips the test if the command fails, or fails it where all tools must be present. */
  public static void requireTool(String... command) {
    boolean works = WORKING.computeIfAbsent(List.of(command), Python::succeeds);
    String reason = "cannot run " + String.join(" ", command);
    if (System.getenv("COVERTUNE_REQUIRE_TOOLS") != null) {
      assertThat(works).as(reason).isTrue();
    }
    if (!works) {
      System.err.println("SKIPPED: " + reason);
    }
    assumeTrue(works, reason);
  }

  /** Runs a command that must succeed, and returns its standard output. */
  public static String output(String... command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).start();
    process.getOutputStream().close();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(err).isZero();
    return out;
  }

  /** A script among this package's test resources. */
  public static Path script(String name) {
    try {
      return Path.of(Python.class.getResource(name).toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean succeeds(List<String> command) {
    try {
      return new ProcessBuilder(command).start().waitFor() == 0;
    } catch (IOException | InterruptedException e) {
      return false;
    }
  }
}

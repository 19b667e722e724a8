package org.covertune.env;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Finds the Python that tests use. */
public final class Python {
  public static final String COMMAND = System.getenv().getOrDefault("COVERTUNE_PYTHON", "python3");

  private static final Map<String, Boolean> INSTALLED = new ConcurrentHashMap<>();

  private Python() {}

  /** Skips the test if the module is absent, or fails it where all tools must be present. */
  public static void require(String module) {
    boolean installed = INSTALLED.computeIfAbsent(module, Python::canImport);
    String reason = COMMAND + " cannot import " + module;
    if (System.getenv("COVERTUNE_REQUIRE_TOOLS") != null) {
      assertThat(installed).as(reason).isTrue();
    }
    if (!installed) {
      System.err.println("SKIPPED: " + reason);
    }
    assumeTrue(installed, reason);
  }

  /** A script among this package's test resources. */
  public static Path script(String name) {
    try {
      return Path.of(Python.class.getResource(name).toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  private static boolean canImport(String module) {
    try {
      return new ProcessBuilder(COMMAND, "-c", "import " + module).start().waitFor() == 0;
    } catch (IOException | InterruptedException e) {
      return false;
    }
  }
}

package org.covertune.env.gymnasium;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;

/** The bridge's Python package, which goes from the jar to the interpreter's standard input. */
final class BridgeSources {
  static final String FOLDER = "covertune_bridge/";

  /** A class loader cannot list a folder. */
  static final List<String> MODULES =
      List.of(
          "__init__ actions adapter answers channel closing controller dialects errors guard layout loader making network raised seeding server spaces values wrappers"
              .split(" "));

  private BridgeSources() {}

  /**
   * The program that reads {@link #line} and runs it. The working directory leaves the module path,
   * where a user's {@code random.py} would hide the standard one.
   *
   * @param longestStopSeconds how long the bridge may outlive Java
   */
  static String bootstrap(double longestStopSeconds) {
    return "import sys; sys.version_info >= (3, 10) or sys.exit('Covertune needs Python 3.10 or newer');"
        + " sys.path[:] = filter(None, sys.path);"
        + " import json; sources = json.loads(sys.stdin.buffer.readline());"
        + " exec(compile(sources['loader'], '"
        + FOLDER
        + "loader.py', 'exec')); run(sources, "
        + longestStopSeconds
        + ")";
  }

  /** Each module's source by its name, as one line of JSON. */
  static byte[] line() {
    ObjectNode sources = JsonNodeFactory.instance.objectNode();
    for (String module : MODULES) {
      try (InputStream in = BridgeSources.class.getResourceAsStream(FOLDER + module + ".py")) {
        sources.put(module, new String(Objects.requireNonNull(in, module).readAllBytes(), UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return (sources + "\n").getBytes(UTF_8);
  }
}

package org.covertune.cli;

import com.fasterxml.jackson.databind.JsonNode;
import picocli.CommandLine.Model.CommandSpec;

/** What every command needs from standard output and standard error. */
final class Terminal {
  private Terminal() {}

  /** Prints one JSON value on one line of standard output. */
  static void printJson(CommandSpec spec, JsonNode json) {
    spec.commandLine().getOut().println(json);
  }

  /** Whether a person is watching; the launcher sets the property when standard error is a TTY. */
  @SuppressWarnings("SystemConsoleNull") // Console.isTerminal needs Java 22.
  static boolean isInteractive() {
    String launcherSays = System.getProperty("covertune.tty");
    return launcherSays == null ? System.console() != null : Boolean.parseBoolean(launcherSays);
  }
}

package org.covertune.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "completion",
    description = "Prints a completion script for Bash and Zsh.",
    footer = {"", "Example:", "  source <(covertune completion)"})
final class CompletionCommand implements Runnable {
  @Spec
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  private CommandSpec spec;

  @Override
  public void run() {
    // The script needs Unix line ends on every system.
    spec.commandLine()
        .getOut()
        .print(AutoComplete.bash("covertune", spec.root().commandLine()) + "\n");
  }
}

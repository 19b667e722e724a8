package org.covertune.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code covertune} command: dispatches, and turns exceptions into exit statuses. */
@Command(
    name = "covertune",
    description = "Tunes control policies and other expensive functions under constraints.",
    footer = {"", "Example:", "  covertune train mountain-car"},
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    scope = ScopeType.INHERIT,
    subcommands = {
      TrainCommand.class,
      FrontCommand.class,
      EvaluateCommand.class,
      CompareCommand.class,
      ExportPolicyCommand.class,
      CheckEnvCommand.class,
      OptimizeCommand.class,
      CreateCommand.class,
      AskCommand.class,
      TellCommand.class,
      StatusCommand.class,
      ExportCommand.class,
      VerifyCommand.class,
      ImportCommand.class,
      ReportCommand.class,
      ExperimentCommand.class,
      CompletionCommand.class,
      HelpCommand.class
    })
public final class Main {
  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Print the stack trace of an error.")
  private boolean verbose;

  private Main() {}

  /** Runs one command and exits with its status. */
  public static void main(String[] args) {
    // Standard output holds results, so what a user's Java environment prints goes with the logs.
    System.setOut(System.err);
    loadVectorApi();
    System.exit(
        run(
            new PrintWriter(new FileOutputStream(FileDescriptor.out), true, StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, StandardCharsets.UTF_8),
            args));
  }

  /**
   * Where the launcher allows it. Java's own option for this module would print a warning in every
   * command. Without the module, training is slower and gives the same results.
   */
  public static void loadVectorApi() {
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, "jdk.incubator.vector");
    } catch (ReflectiveOperationException e) {
      // The command needs no speed, or this Java lacks the module.
    }
  }

  /**
   * Returns 0 when the command finished, 1 when it failed, 2 for wrong usage or input, and 3 for a
   * required verdict that is not met.
   */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    Main main = new Main();
    int status =
        new CommandLine(main)
            .setOut(out)
            .setErr(err)
            // An argument that starts with @ belongs to the user's command or file name.
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((error, unused) -> wrongUsage(error, err))
            .setExecutionExceptionHandler((error, command, parsed) -> main.failed(error, err))
            .execute(args);
    if (out.checkError() && status == ExitCode.OK) {
      err.println(
          "error: standard output could not be written; is the disk full or the pipe closed?");
      status = ExitCode.SOFTWARE;
    }
    err.flush();
    return status;
  }

  private static int wrongUsage(ParameterException error, PrintWriter err) {
    err.println("error: " + error.getMessage());
    UnmatchedArgumentException.printSuggestions(error, err);
    err.println("See '" + error.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  private int failed(Exception error, PrintWriter err) {
    err.println("error: " + Objects.requireNonNullElse(error.getMessage(), error.toString()));
    if (verbose) {
      error.printStackTrace(err);
    }
    return error instanceof IllegalArgumentException ? ExitCode.USAGE : ExitCode.SOFTWARE;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"covertune " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}

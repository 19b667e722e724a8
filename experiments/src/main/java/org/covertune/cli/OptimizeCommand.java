package org.covertune.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.certificate.CertificateWriter;
import org.covertune.format.ProblemFile;
import org.covertune.process.Runner;
import org.covertune.study.CtrlC;
import org.covertune.study.Study;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "optimize",
    description = {
      "Optimizes a function that a command evaluates.",
      "The command reads one trial a line and prints one evaluation a line."
    },
    customSynopsis = "covertune optimize PROBLEM [OPTIONS] -- COMMAND [ARG]...",
    footer = {
      "",
      "Example:",
      "  covertune optimize problem.toml --study study.db -- python3 evaluate.py"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class OptimizeCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "PROBLEM", description = "A JSON or TOML problem file.")
  private Path problem;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "COMMAND",
      description = "The program and its arguments; no shell is involved.")
  private List<String> command;

  @Option(
      names = "--study",
      paramLabel = "FILE",
      description = "Store every evaluation here. The same command resumes.")
  private @Nullable Path file;

  @Option(
      names = "--workers",
      paramLabel = "N",
      description = "Copies of the command to run (default: 1). It never changes the result.")
  private int workers = 1;

  @Option(
      names = "--batch-size",
      paramLabel = "N",
      description = "Points to choose at a time (default: the problem's batchSize, or 1).")
  private @Nullable Integer batchSize;

  @Option(
      names = "--budget",
      paramLabel = "N",
      description = "Evaluations in all (default: the problem's). A larger one continues a study.")
  private @Nullable Integer budget;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      converter = Seconds.class,
      description = "Stop if one trial takes longer (default: no limit).")
  private @Nullable Duration timeout;

  @Option(
      names = "--max-failures",
      paramLabel = "N",
      description = "Stop after this many failed trials in a row (default: 20).")
  private @Nullable Integer maxFailures;

  @Option(
      names = "--certificate",
      paramLabel = "FILE",
      description = "At the end, write the proof of a proven result here, for 'verify'.")
  private @Nullable Path certificate;

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    Settings settings = settings();
    PrintWriter err = spec.commandLine().getErr();
    try (CtrlC ctrlC = CtrlC.interruptsThisThread();
        Study study = Study.resume(file, settings)) {
      if (certificate != null) {
        CertificateWriter.requireReplaceable(certificate);
      }
      try (Progress bar =
          new Progress(spec.commandLine().getErr(), "Evaluations", settings.budget())) {
        runner(study)
            .log(err::println)
            .progress(result -> bar.update(result.evaluations(), StudySummary.brief(result)))
            .run(command);
      } catch (InterruptedException e) {
        return interrupted(study, err);
      } catch (IllegalStateException e) {
        if (!ctrlC.pressed()) {
          throw e;
        }
        return interrupted(study, err);
      }
      StudySummary.print(spec, study, json);
      if (certificate != null) {
        study.optimizer().writeCertificate(certificate);
      }
      return ExitCode.OK;
    }
  }

  private Settings settings() {
    Optimizer.Builder builder = ProblemFile.read(problem).toBuilder();
    if (budget != null) {
      builder.budget(budget);
    }
    if (batchSize != null) {
      builder.batchSize(batchSize);
    }
    return builder.settings();
  }

  private Runner runner(Study study) {
    Runner runner = Runner.on(study).workers(workers);
    if (timeout != null) {
      runner.timeout(timeout);
    }
    return maxFailures == null ? runner : runner.maxFailures(maxFailures);
  }

  private int interrupted(Study study, PrintWriter err) {
    StudySummary.print(spec, study, json);
    err.println(
        file == null
            ? "Interrupted. Nothing was stored; with --study FILE the same command would resume."
            : "Interrupted. The evaluations are in " + file + "; run the same command to resume.");
    return ExitCode.SOFTWARE;
  }
}

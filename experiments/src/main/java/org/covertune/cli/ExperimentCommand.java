package org.covertune.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import org.covertune.experiment.Experiment;
import org.covertune.experiment.Findings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "experiment",
    description = "Repeats the paper's experiments, and prints our figures beside the paper's.",
    footer = {"", "Example:", "  covertune experiment all --out results"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ExperimentCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "NAME",
      description = "mountain-car, examples, benchmarks, infeasible, scalability or all.")
  private String name;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Write each experiment's table as NAME.csv and its figures as NAME.html.")
  private @Nullable Path out;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "Training runs for each row of mountain-car. Default: ${DEFAULT-VALUE}.")
  private int seeds = 50;

  @Option(names = "--json", description = "Print one JSON object: each experiment's rows by name.")
  private boolean json;

  @Override
  public void run() {
    List<Experiment> experiments = Experiment.named(name, seeds);
    if (out != null) {
      Findings.prepare(out);
    }
    PrintWriter text = json ? new PrintWriter(Writer.nullWriter()) : spec.commandLine().getOut();
    ObjectNode all = JsonNodeFactory.instance.objectNode();
    for (Experiment experiment : experiments) {
      if (!all.isEmpty()) {
        text.println();
      }
      Findings findings = experiment.run(text::println);
      all.set(experiment.name(), findings.toJson());
      if (out != null) {
        findings.write(out).forEach(file -> spec.commandLine().getErr().println("Wrote " + file));
      }
    }
    if (json) {
      Terminal.printJson(spec, all);
    }
  }
}

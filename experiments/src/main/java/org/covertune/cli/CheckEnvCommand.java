package org.covertune.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.covertune.env.EnvSpec;
import org.covertune.env.check.EnvCheck;
import org.covertune.env.check.EnvReport;
import org.covertune.train.episode.Signals;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "check-env",
    description = {
      "Run an environment with random actions and say what is wrong with it.",
      "Lists the signals that constraints can use. Exits with 1 if it finds a problem."
    },
    footer = {"", "Example:", "  covertune check-env py:examples/heater_env.py:HeaterEnv"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CheckEnvCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private EnvOptions envOptions;

  @Option(
      names = "--episodes",
      paramLabel = "N",
      description = "Random episodes to run (default: ${DEFAULT-VALUE}).")
  private int episodes = EnvCheck.DEFAULT_EPISODES;

  @Option(
      names = "--max-steps",
      paramLabel = "N",
      description = "Steps after which an episode counts as endless (default: ${DEFAULT-VALUE}).")
  private int maxSteps = EnvCheck.DEFAULT_MAX_STEPS;

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    EnvSpec env = envOptions.spec();
    EnvReport report = EnvCheck.run(env::create, episodes, maxSteps);
    if (json) {
      Terminal.printJson(spec, toJson(report));
    } else {
      print(env, report, spec.commandLine().getOut());
    }
    return report.problems().isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private static void print(EnvSpec env, EnvReport report, PrintWriter out) {
    out.println("Environment   " + env.shortName());
    out.println("Observations  " + report.observationSpace());
    out.println("Actions       " + report.actionSpace());
    IntSummaryStatistics lengths =
        report.episodeLengths().stream().mapToInt(Integer::intValue).summaryStatistics();
    if (lengths.getCount() > 0) {
      out.println(
          "Episodes      %s with random actions, of %s steps"
              .formatted(
                  lengths.getCount(),
                  lengths.getMin()
                      + (lengths.getMin() == lengths.getMax() ? "" : " to " + lengths.getMax())));
    }
    Optional<Signals> signals = signals(report);
    List<String> keys = report.signals().stream().map(EnvReport.Signal::name).toList();
    signals.ifPresent(all -> out.println("Signals       " + all.computedNames(keys)));
    for (EnvReport.Signal signal : report.signals()) {
      out.printf(
          Locale.ROOT,
          "              %s, seen from %.4g to %.4g%n",
          signals.map(all -> all.spelling(signal.name())).orElse(signal.name()),
          signal.min(),
          signal.max());
    }
    out.println();
    report.notes().forEach(note -> out.println("Note: " + note));
    report.problems().forEach(problem -> out.println("Problem: " + problem));
    if (report.problems().isEmpty()) {
      out.println("No problems found.");
    }
  }

  private static Optional<Signals> signals(EnvReport report) {
    try {
      return Optional.of(Signals.of(report.observationSpace(), report.actionSpace()));
    } catch (IllegalArgumentException unusable) {
      // The report has this among its problems.
      return Optional.empty();
    }
  }

  private static ObjectNode toJson(EnvReport report) {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("ok", report.problems().isEmpty())
            .put("observationSpace", report.observationSpace().toString())
            .put("observationSize", report.observationSpace().flatSize())
            .put("actionSpace", report.actionSpace().toString());
    report.episodeLengths().forEach(json.putArray("episodeLengths")::add);
    ArrayNode signals = json.putArray("signals");
    for (EnvReport.Signal signal : report.signals()) {
      signals
          .addObject()
          .put("name", signal.name())
          .put("min", Double.isFinite(signal.min()) ? signal.min() : null)
          .put("max", Double.isFinite(signal.max()) ? signal.max() : null)
          .put("steps", signal.steps());
    }
    report.problems().forEach(json.putArray("problems")::add);
    report.notes().forEach(json.putArray("notes")::add);
    return json;
  }
}

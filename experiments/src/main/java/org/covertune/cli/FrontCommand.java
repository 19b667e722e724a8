package org.covertune.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.Front;
import org.covertune.train.store.RunFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "front",
    description =
        "Spends one budget on the whole trade-off between return and a cost, and validates policies along it.",
    sortOptions = false,
    footer = {
      "",
      "Example:",
      "  covertune front pendulum --cost 'sum(effort)' --policy mlp:8 --episodes 200 --out runs/front"
    })
final class FrontCommand implements Callable<Integer> {
  @Option(
      names = "--cost",
      required = true,
      paramLabel = "EXPR",
      description = "What to trade against the return: AGGREGATE(SIGNAL), as in a constraint.")
  private String cost = "";

  @Mixin private TrainingOptions options = new TrainingOptions();

  @Override
  public Integer call() {
    EpisodeConstraint.Measure measure = EpisodeConstraint.Measure.parse(cost);
    return options.run(trainer -> trainer.front(measure), this::output);
  }

  private TrainingOptions.Output output(Front front) {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Found the front of %s in %s episodes."
            .formatted(options.environmentName(), front.status().episodes()));
    lines.addAll(FrontSummary.table(front, options.out() != null));
    if (options.out() != null) {
      lines.add(
          Figures.row(
              "policy.zip",
              "a copy of " + RunFiles.frontPolicy(front.points().indexOf(front.best()))));
    }
    front.status().searchNote().ifPresent(note -> lines.add(Figures.row("Search", note)));
    lines.addAll(TrainingSummary.inputs(front.best().policy()));
    lines.add(TrainingSummary.files(options.out()));
    return new TrainingOptions.Output(
        front.toJson(),
        lines,
        FrontSummary.warnings(front),
        front.points().stream().map(Front.Point::validation).toList());
  }
}

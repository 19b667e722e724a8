package org.covertune.cli;

import java.util.List;
import java.util.concurrent.Callable;
import org.covertune.train.Trainer;
import org.covertune.train.TrainingResult;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "train",
    description = "Tunes a policy for an environment, and validates it on unseen seeds.",
    sortOptions = false,
    footer = {
      "",
      "Example:",
      "  covertune train pendulum --policy mlp:4 --constraint 'sum(effort) <= 60'"
    })
final class TrainCommand implements Callable<Integer> {
  @Mixin private TrainingOptions options = new TrainingOptions();

  @Override
  public Integer call() {
    return options.run(Trainer.Builder::train, this::output);
  }

  private TrainingOptions.Output output(TrainingResult result) {
    return new TrainingOptions.Output(
        result.toJson(),
        TrainingSummary.of(result, options.environmentName(), options.out()),
        TrainingSummary.warnings(result),
        List.of(result.validation()));
  }
}

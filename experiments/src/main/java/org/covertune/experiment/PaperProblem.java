package org.covertune.experiment;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.problem.Evaluation;

/**
 * One of the paper's problems, from one start.
 *
 * @param settings the paper's: its constants, start, tolerances and budget, and covering
 * @param function evaluates the objective and the constraint with their gradients
 * @param minimum the true constrained minimum; positive infinity if nothing is feasible
 */
public record PaperProblem(
    String name, Settings settings, Function<double[], Evaluation> function, double minimum) {
  /** Runs the paper's settings to the end. */
  public Optimizer run() {
    return run(builder -> builder);
  }

  /** Runs to the end, with some settings changed. */
  public Optimizer run(UnaryOperator<Optimizer.Builder> changes) {
    Optimizer optimizer = changes.apply(settings.toBuilder()).build();
    while (!optimizer.isDone()) {
      for (Trial trial : optimizer.askBatch()) {
        optimizer.tell(trial, function.apply(trial.x()));
      }
    }
    return optimizer;
  }
}

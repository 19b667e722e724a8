package org.covertune.process;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.covertune.Gradients;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;

/** Points out, once each, what makes a run slower or weaker than its user would expect. */
final class Notes {
  private final Settings settings;
  private final Consumer<String> log;
  private final Set<String> said = new HashSet<>();

  Notes(Settings settings, int workers, Consumer<String> log) {
    this.settings = settings;
    this.log = log;
    int trialsPerPoint = trialsPerPoint(settings);
    long batch = (long) settings.batchSize() * trialsPerPoint;
    if (batch < workers) {
      say(
          (workers - batch)
              + " of "
              + workers
              + " workers will sit idle, as a batch has only "
              + (batch == 1 ? "1 trial" : batch + " trials")
              + ". Use --batch-size "
              + (workers + trialsPerPoint - 1) / trialsPerPoint
              + " (the batchSize setting) to keep them busy.");
    }
  }

  /** A point and its probes. */
  static int trialsPerPoint(Settings settings) {
    return settings.gradients() == Gradients.GIVEN ? 1 : 1 + settings.problem().dimension();
  }

  void starting(List<Trial> batch) {
    if (batch.isEmpty()) {
      say("waiting for trials that others have asked for; 'covertune status' lists them.");
    }
  }

  void finished(Evaluation evaluation) {
    if (settings.gradients() == Gradients.GIVEN
        && !evaluation.isFailed()
        && !(evaluation.objective().hasGradient()
            && evaluation.constraints().stream().allMatch(Sample::hasGradient))) {
      say(
          "an evaluation lacks a gradient, so it tightens no bound. For a function that gives"
              + " values only, set \"gradients\" to \"finite-difference\" in the problem.");
    }
  }

  private void say(String note) {
    if (said.add(note)) {
      log.accept("note: " + note);
    }
  }
}

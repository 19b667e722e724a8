package org.covertune.report;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Page;
import org.covertune.report.page.Tone;
import org.covertune.study.file.Database.Access;
import org.covertune.train.session.SearchNotes;
import org.covertune.train.store.Provenance;
import org.covertune.train.store.Provenance.Prediction;
import org.covertune.train.store.RunDirectory;

/** Which search found a run's policy, and how well its model predicted. */
final class ModelSection {
  private ModelSection() {}

  /** Adds nothing for a run in which no model had a part. */
  static void addTo(Page page, Path directory) {
    Provenance provenance;
    try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
      provenance = Provenance.of(run.read(), run.task().orElse(null));
    }
    List<Prediction> predictions = provenance.predictions();
    Optional<String> note = SearchNotes.note(provenance);
    if (predictions.isEmpty() && note.isEmpty()) {
      return;
    }
    page.heading("The model");
    String found =
        provenance.foundBy() == null
            ? ""
            : "The " + provenance.foundBy() + " search found the policy. ";
    page.paragraph((found + note.orElse("")).strip());
    if (!predictions.isEmpty()) {
      double[] episodes = predictions.stream().mapToDouble(Prediction::episodes).toArray();
      page.charts(
          List.of(
              new Chart("Predicted and real return", "episodes", "return")
                  .countX()
                  .add(
                      "Predicted",
                      Mark.RINGS,
                      Tone.VIOLET,
                      episodes,
                      predictions.stream().mapToDouble(Prediction::predicted).toArray())
                  .add(
                      "Real",
                      Mark.DOTS,
                      Tone.BLUE,
                      episodes,
                      predictions.stream().mapToDouble(Prediction::real).toArray())
                  .caption(
                      "Each round's proposals. A prediction is a mean over many starts, and a real return over the few that ran.")));
    }
  }
}

package org.covertune.train;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.covertune.Observation;
import org.covertune.Settings;
import org.covertune.format.Tell;
import org.covertune.study.Study;
import org.jspecify.annotations.Nullable;

/**
 * A run's finished batches in its study, one record each. The study is made with the first batch,
 * so a run that is refused before then leaves nothing that would refuse the corrected one.
 */
final class Journal implements AutoCloseable {
  static final String STUDY = "study.db";

  private final @Nullable Path file;
  private final Settings settings;
  private final Map<String, String> identity;
  private final List<Batch> stored = new ArrayList<>();
  private @Nullable ObservationStatistics statistics;
  private @Nullable Study study;
  private int length;

  private Journal(@Nullable Path file, Settings settings, Map<String, String> identity) {
    this.file = file;
    this.settings = settings;
    this.identity = identity;
  }

  /** Opens the directory's journal, or one that stores nothing if the directory is null. */
  static Journal open(@Nullable Path directory, Settings settings, Map<String, String> identity) {
    if (directory == null) {
      return new Journal(null, settings, identity);
    }
    Path file = directory.resolve(STUDY);
    Journal journal = new Journal(file, settings, identity);
    if (Files.exists(file)) {
      journal.read(file);
    } else {
      prepare(directory);
    }
    return journal;
  }

  private static void prepare(Path directory) {
    for (String name : SavedRun.FILES) {
      if (Files.exists(directory.resolve(name))) {
        throw new IllegalArgumentException(
            "%s holds a %s but no %s, so this run would overwrite it. Choose another directory."
                .formatted(directory, name, STUDY));
      }
    }
    try {
      Files.createDirectories(directory);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "Cannot make the directory "
              + directory
              + ": a file is in the way, or its parent is not writable",
          e);
    }
  }

  private void read(Path file) {
    study =
        Study.resume(file, settings.toBuilder().budget(storedBudget(file)).settings(), identity);
    try {
      for (byte[] record : study.journal()) {
        JsonNode json = Json.MAPPER.readTree(record);
        stored.add(Batch.fromJson(json));
        if (json.has("means")) {
          statistics =
              new ObservationStatistics(
                  Json.doubles(json.get("means")), Json.doubles(json.required("deviations")));
        }
      }
      length = stored.size();
    } catch (IOException | RuntimeException e) {
      close();
      throw new IllegalArgumentException(
          "Cannot read the episodes in " + file + ": " + e.getMessage(), e);
    }
  }

  /** Resuming sets the study's budget, which must not change until a new batch is stored. */
  private int storedBudget(Path file) {
    try (Study existing = Study.read(file)) {
      return existing.settings().budget();
    } catch (IllegalArgumentException e) {
      // Resuming completes a study whose creation was killed, and explains any other fault.
      return settings.budget();
    }
  }

  /** The batches of earlier sittings. */
  List<Batch> batches() {
    return stored;
  }

  OptionalInt budget() {
    return stored.isEmpty()
        ? OptionalInt.empty()
        : OptionalInt.of(stored.get(stored.size() - 1).budget());
  }

  Optional<ObservationStatistics> statistics() {
    return Optional.ofNullable(statistics);
  }

  /** Stores the batch and its evaluations together. The first batch takes the statistics along. */
  void append(Batch batch, @Nullable ObservationStatistics measured, List<Observation> told) {
    if (file == null) {
      return;
    }
    if (study == null) {
      study = Study.resume(file, settings.toBuilder().budget(batch.budget()).settings(), identity);
    }
    ObjectNode json = batch.toJson(settings.problem().constraints().size());
    if (length == 0 && measured != null) {
      json.set("means", Json.numbers(measured.means));
      json.set("deviations", Json.numbers(measured.deviations));
    }
    // The study counts evaluations, and there are never more of them than episodes.
    study.setBudget(batch.budget());
    study.append(
        length,
        json.toString().getBytes(UTF_8),
        told.stream().map(seen -> Tell.at(seen.x(), seen.evaluation())).toList());
    length++;
  }

  /** Makes the study's status say that the budget is spent. */
  void finish(int evaluations) {
    if (study != null) {
      study.setBudget(evaluations);
    }
  }

  @Override
  public void close() {
    if (study != null) {
      study.close();
    }
  }
}

package org.covertune.train.session;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.env.Episode;
import org.covertune.env.Names;
import org.covertune.env.Step;
import org.covertune.format.Columns;
import org.covertune.format.Text;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signal;
import org.covertune.train.store.Task;
import org.jspecify.annotations.Nullable;

/**
 * Reads a log's episodes from CSV. A row holds an observation, the action that was then taken, and
 * that step's reward and signals. The last row of an episode gives only its closing observation.
 */
public final class LogReader {
  /** A step may last this much longer or shorter than the usual one before it counts as a gap. */
  private static final double JITTER = 0.5;

  private static final String SPLIT =
      "Fill it in, or delete the row and give the rows after it another episode";

  /** The columns that the user named. */
  public record Chosen(
      Names names, String reward, @Nullable String episode, @Nullable String time) {}

  private final Text text;
  private final Task task;
  private final Consumer<String> notes;
  private final Columns columns;
  private final List<Integer> observation;
  private final List<Integer> action;
  private final int reward;
  private final OptionalInt episode;
  private final OptionalInt time;

  /** The columns of the signals that the task reads, by their keys. */
  private final Map<String, Integer> signals = new LinkedHashMap<>();

  private final Set<String> labels = new HashSet<>();
  private final List<Columns.Cells> rows = new ArrayList<>();
  private final List<Outcome> episodes = new ArrayList<>();
  private final List<String> places = new ArrayList<>();

  public LogReader(Text text, Task task, Chosen chosen, Consumer<String> notes) {
    this.text = text;
    this.task = task;
    this.notes = notes;
    Names names = chosen.names.or(task.names());
    requireCount("observation", names.observations(), task.observations().size());
    requireCount("action", names.actions(), task.actions().size());
    columns =
        new Columns(
            text,
            Stream.of(names.observations(), names.actions(), List.of(chosen.reward))
                .flatMap(List::stream)
                .toList());
    observation = names.observations().stream().map(name -> named(name, "observation")).toList();
    action = names.actions().stream().map(name -> named(name, "action")).toList();
    reward = named(chosen.reward, "reward");
    episode =
        chosen.episode == null
            ? columns.find("episode")
            : OptionalInt.of(named(chosen.episode, "episode"));
    time = chosen.time == null ? OptionalInt.empty() : OptionalInt.of(named(chosen.time, "time"));
    task.goal().signals().forEach(this::findSignal);
  }

  private static void requireCount(String what, List<String> names, int size) {
    if (names.isEmpty() || (size > 0 && names.size() != size)) {
      throw new IllegalArgumentException(
          "Name %s for the %s with --%s, in order%s"
              .formatted(
                  size == 0 ? "the columns" : size == 1 ? "1 column" : size + " columns",
                  what,
                  what,
                  names.isEmpty() ? "" : "; " + names.size() + " are named"));
    }
  }

  private int named(String name, String option) {
    return columns.require(name, "Name the right one with --" + option);
  }

  /** A signal is a column, unless it can be computed from the others. */
  private void findSignal(String name) {
    List<Signal> meanings = task.signals().sized(observation.size(), action.size()).meanings(name);
    for (Signal meaning : meanings) {
      if (meaning.source() != Signal.Source.INFO) {
        return;
      }
      OptionalInt column = columns.find(meaning.key());
      if (column.isPresent()) {
        signals.put(meaning.key(), column.getAsInt());
        return;
      }
    }
    columns.require(
        meanings.get(meanings.size() - 1).key(),
        "The task needs that signal at each step, so add or rename a column");
  }

  /** Tells every episode or none, and returns how many were new. */
  public int tellTo(Session session) {
    Set<Integer> numeric = new HashSet<>(signals.values());
    Stream.of(observation, action, List.of(reward), time.stream().boxed().toList())
        .forEach(numeric::addAll);
    columns.forEachRow(
        numeric,
        row -> {
          if (labels.isEmpty() && rows.isEmpty() && numeric.stream().noneMatch(row::hasNumber)) {
            notes.accept(
                row.place() + ": left out, as it has no number. It is taken for the units.");
          } else {
            add(row);
          }
        });
    if (rows.isEmpty()) {
      throw new IllegalArgumentException(text.name() + " has no rows below its heading");
    }
    endEpisode();
    List<String> unused =
        IntStream.range(0, columns.names().size())
            .filter(i -> !numeric.contains(i) && i != episode.orElse(-1))
            .mapToObj(columns.names()::get)
            .filter(name -> !name.isEmpty())
            .toList();
    if (!unused.isEmpty()) {
      notes.accept(
          text.name()
              + ": left out, as the task does not read them: "
              + Text.shorten(String.join(", ", unused))
              + ".");
    }
    if (episode.isEmpty()) {
      notes.accept(
          text.name()
              + ": all rows are taken for one episode. If they are several, name their column with --episode.");
    }
    return session.tell(episodes, places::get);
  }

  private void add(Columns.Cells row) {
    if (episode.isPresent()) {
      int column = episode.getAsInt();
      String label = row.text(column);
      if (label.isEmpty()) {
        throw row.error(column, "the episode is missing. Give it in every row");
      } else if (labels.add(label)) {
        endEpisode();
      } else if (!label.equals(rows.get(0).text(column))) {
        throw row.error(
            column,
            "episode "
                + Text.quote(label)
                + " has ended further up. Sort the rows by episode and time, or give it another name");
      }
    }
    rows.add(row);
  }

  private void endEpisode() {
    if (rows.isEmpty()) {
      return;
    }
    double[] start = numbers(rows.get(0), observation);
    if (rows.size() == 1) {
      throw new IllegalArgumentException(
          rows.get(0).place()
              + ": the episode has one row, and a step takes two. Delete the row, or check --episode");
    }
    time.ifPresent(this::requireEven);
    List<double[]> actions = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    for (int t = 1; t < rows.size(); t++) {
      Columns.Cells row = rows.get(t - 1);
      actions.add(action(row));
      Map<String, Double> info = new HashMap<>();
      signals.forEach((key, column) -> info.put(key, number(row, column)));
      double earned = number(row, reward);
      steps.add(
          new Step(numbers(rows.get(t), observation), earned, false, t + 1 == rows.size(), info));
    }
    String place = rows.get(0).place();
    places.add(place);
    episodes.add(
        new EpisodeCheck(task, place, Request.UNNUMBERED)
            .steps(new Episode(start, actions, steps, null)));
    rows.clear();
  }

  private void requireEven(int column) {
    double[] gaps =
        IntStream.range(1, rows.size())
            .mapToDouble(t -> number(rows.get(t), column) - number(rows.get(t - 1), column))
            .toArray();
    double usual = Statistics.median(gaps);
    for (int t = 0; t < gaps.length; t++) {
      if (!(Math.abs(gaps[t] - usual) < JITTER * usual)) {
        throw rows.get(t + 1)
            .error(
                column,
                "the time moves by %s here, and usually by %s. If rows are missing, give those from here on another episode"
                    .formatted((float) gaps[t], (float) usual));
      }
    }
  }

  private double[] action(Columns.Cells row) {
    double[] taken = numbers(row, action);
    String fault = task.actions().size() == 0 ? null : task.actions().fault(taken);
    if (fault != null) {
      throw new IllegalArgumentException(row.place() + ", in the action: " + fault);
    }
    return taken;
  }

  private static double[] numbers(Columns.Cells row, List<Integer> columns) {
    return columns.stream().mapToDouble(column -> number(row, column)).toArray();
  }

  private static double number(Columns.Cells row, int column) {
    double number = row.number(column);
    if (!Magnitude.isUsable(number)) {
      throw row.error(
          column,
          (Double.isNaN(number) ? "a number is missing. " : "the number is beyond 1e100. ")
              + SPLIT);
    }
    return number;
  }
}

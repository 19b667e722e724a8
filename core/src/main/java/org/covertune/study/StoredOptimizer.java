package org.covertune.study;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.covertune.study.file.StudyFile.BUDGET;
import static org.covertune.study.file.StudyFile.TELL;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Trial;
import org.covertune.format.Lines;
import org.covertune.format.Tell;
import org.covertune.problem.Evaluation;
import org.covertune.study.file.Log;
import org.covertune.study.file.StudyFile;

/**
 * An optimizer and the stored events that made it. Every method that changes the optimizer records
 * one event for each change, so replaying them gives the same optimizer.
 */
final class StoredOptimizer {
  /**
   * A trial was handed out, with its point, which stands even if a later release prefers another.
   */
  private static final String ASK = "ask";

  /** A trial finished, but the optimizer hears of it only with the rest of its batch. */
  private static final String HOLD = "hold";

  /** The optimizer was told a held evaluation. */
  private static final String RELEASE = "release";

  /** A longer line could be past a limit of the reader, so it is read before it is stored. */
  private static final int SHORT_LINE = 1 << 20;

  private final StudyFile file;
  private final Optimizer optimizer;
  private final SortedMap<Integer, Trial> untold = new TreeMap<>();
  private final Map<Integer, Tell> finished = new HashMap<>();

  private int position;
  private boolean ahead;

  StoredOptimizer(StudyFile file, Settings settings) {
    this.file = file;
    optimizer = Optimizer.of(settings);
  }

  Optimizer optimizer() {
    return optimizer;
  }

  Settings settings() {
    return optimizer.settings();
  }

  void catchUp() {
    for (Log.Entry event : file.events.readFrom(position)) {
      replay(event.kind, new String(event.body, UTF_8));
      position++;
    }
  }

  boolean isUpToDate() {
    return position == file.events.size();
  }

  /** Tells the held evaluations without recording it. No event may follow on this object. */
  Optimizer runAhead() {
    for (Trial trial : List.copyOf(untold.values())) {
      if (isFinished(trial)) {
        ahead = true;
        applyHeld(trial.id());
      }
    }
    return optimizer;
  }

  boolean isAhead() {
    return ahead;
  }

  boolean isFinished(Trial trial) {
    return finished.containsKey(trial.id());
  }

  /** Every finished trial by its number, with its point. */
  Map<Integer, Tell> finished() {
    return finished;
  }

  Optional<Trial> untold(int trial) {
    return Optional.ofNullable(untold.get(trial));
  }

  List<Trial> untold() {
    return List.copyOf(untold.values());
  }

  /** The untold trials that nobody has, in trial order. */
  List<Trial> abandoned() {
    Set<Integer> taken = file.leases.taken();
    return untold.values().stream().filter(trial -> !taken.contains(trial.id())).toList();
  }

  /** Abandoned trials first, then new ones. */
  List<Trial> offer(int count) {
    List<Trial> abandoned = abandoned();
    abandoned.forEach(this::release);
    List<Trial> trials = new ArrayList<>();
    if (!optimizer.isDone()) {
      abandoned.stream().filter(trial -> !isFinished(trial)).limit(count).forEach(trials::add);
    }
    if (!trials.isEmpty()) {
      requireNotStopped();
    }
    if (trials.size() < count) {
      trials.addAll(recordAsks(optimizer.ask(count - trials.size())));
    }
    return trials;
  }

  /**
   * Throws if the strategy has stopped, as its pending trials must then not be evaluated either.
   * Some trial must be pending: an ask with a budget of 1 then applies the stopping rules and
   * nothing else.
   */
  void requireNotStopped() {
    int budget = settings().budget();
    optimizer.extendBudget(1);
    try {
      optimizer.ask(1);
    } finally {
      optimizer.extendBudget(budget);
    }
  }

  List<Trial> askBatch() {
    return recordAsks(optimizer.askBatch());
  }

  /** Makes a trial of a point that another study asked for. */
  Trial adopt(double[] x) {
    return recordAsks(List.of(optimizer.replayAsk(x))).get(0);
  }

  void tell(Trial trial, Evaluation evaluation) {
    applyTell(trial.id(), evaluation);
    recordTell(Tell.of(trial.id(), evaluation));
    file.leases.end(trial);
  }

  void tell(double[] x, Evaluation evaluation) {
    applyTell(x, evaluation);
    recordTell(Tell.at(x, evaluation));
  }

  void hold(Trial trial, Evaluation evaluation) {
    if (!isFinished(trial)) {
      String line = Lines.write(Tell.of(trial.id(), evaluation));
      // Reading the line checks it now, so that nothing is stored that cannot be told later.
      Tell checked = Lines.readAnswer("the evaluation of trial " + trial.id(), line, settings());
      applyHold(checked);
      record(HOLD, Lines.write(checked));
    }
  }

  /** Does nothing unless the trial is held. */
  void release(Trial trial) {
    if (isFinished(trial) && untold.containsKey(trial.id())) {
      applyHeld(trial.id());
      record(RELEASE, Integer.toString(trial.id()));
      file.leases.end(trial);
    }
  }

  void setBudget(int budget) {
    optimizer.extendBudget(budget);
    record(BUDGET, Integer.toString(budget));
  }

  private void replay(String kind, String body) {
    String source = file.database.name();
    switch (kind) {
      case ASK -> {
        Trial trial = optimizer.replayAsk(Lines.readTrial(source, body).x());
        untold.put(trial.id(), trial);
      }
      case TELL -> {
        Tell tell = Lines.readTell(source, body, optimizer.problem());
        if (tell.trial().isPresent()) {
          applyTell(tell.trial().getAsInt(), tell.evaluation());
        } else {
          applyTell(tell.x().orElseThrow(), tell.evaluation());
        }
      }
      case HOLD -> applyHold(Lines.readTell(source, body, optimizer.problem()));
      case RELEASE -> applyHeld(Integer.parseInt(body));
      case BUDGET -> optimizer.extendBudget(Integer.parseInt(body));
      default -> throw file.database.damaged("event " + position + " is of no known kind", null);
    }
  }

  private void applyTell(int id, Evaluation evaluation) {
    Trial trial = untold(id).orElseThrow();
    optimizer.tell(trial, evaluation);
    untold.remove(id);
    finished.put(id, Tell.of(trial, evaluation));
  }

  private void applyTell(double[] x, Evaluation evaluation) {
    Trial trial = optimizer.tell(x, evaluation);
    finished.put(trial.id(), Tell.of(trial, evaluation));
  }

  private void applyHold(Tell tell) {
    Trial trial = untold(tell.trial().orElseThrow()).orElseThrow();
    finished.put(trial.id(), Tell.of(trial, tell.evaluation()));
  }

  private void applyHeld(int id) {
    applyTell(id, Objects.requireNonNull(finished.get(id)).evaluation());
  }

  private List<Trial> recordAsks(List<Trial> trials) {
    for (Trial trial : trials) {
      untold.put(trial.id(), trial);
      record(ASK, Lines.write(trial));
    }
    return trials;
  }

  private void recordTell(Tell tell) {
    String line = Lines.write(tell);
    if (line.length() > SHORT_LINE) {
      Lines.readTell("the evaluation", line, optimizer.problem());
    }
    record(TELL, line);
  }

  private void record(String kind, String body) {
    file.events.append(position++, kind, body.getBytes(UTF_8));
  }
}

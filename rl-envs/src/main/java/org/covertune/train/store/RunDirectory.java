package org.covertune.train.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.format.Json;
import org.covertune.format.Lines;
import org.covertune.format.Tell;
import org.covertune.policy.Policy;
import org.covertune.problem.Variable;
import org.covertune.study.file.Database.Access;
import org.covertune.study.file.Log;
import org.covertune.study.file.StudyFile;
import org.covertune.train.episode.Limit;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Explore;
import org.jspecify.annotations.Nullable;

/**
 * A run's record in the {@code study.db} of its directory, which several processes can share.
 *
 * <p>The study's journal holds the task and the events. Its own events hold each round's
 * evaluations, so that whatever reads studies reads runs too.
 */
public final class RunDirectory implements RunStore {
  /** The environment in the identity of a run whose episodes the user runs. */
  public static final String OWN_EPISODES = "your own episodes";

  private static final String TASK = "task";

  private final Path directory;
  private final StudyFile file;
  private Settings settings;
  private final List<Tell> evaluations = new ArrayList<>();
  private @Nullable Task task;
  private byte @Nullable [] storedTask;

  /** Ends a journal of format version 1, until it is stored with the first new event. */
  private Event.@Nullable Closed ending;

  private int position;
  private int studyPosition;
  private boolean isUpgraded;

  private RunDirectory(Path directory, StudyFile file) {
    this.directory = directory;
    this.file = file;
    file.check();
    settings = file.settings();
    if (file.identity().isEmpty()) {
      throw new IllegalArgumentException(
          file.database.name()
              + " is the study of a function, not a training run. Name that file in place of its folder, or choose another folder");
    }
    storedTask = file.journal.first(TASK).map(entry -> entry.body).orElse(null);
  }

  /** Opens the run that is there. */
  public static RunDirectory open(Path directory, Access access) {
    if (!Files.exists(directory.resolve(RunFiles.STUDY))) {
      throw new IllegalArgumentException(
          "%s holds no training run, as it has no %s. 'covertune create' or 'train --out' makes one"
              .formatted(directory, RunFiles.STUDY));
    }
    return connect(directory, access, file -> new RunDirectory(directory, file));
  }

  /** The limits of the run whose study this file is, whatever its name. */
  public static List<Limit> limits(Path study) {
    try (RunDirectory run =
        StudyFile.connect(
            study, Access.READ, file -> new RunDirectory(study.resolveSibling(""), file))) {
      return run.task().map(Task::limits).orElseGet(() -> FirstVersion.limits(run.identity()));
    }
  }

  /** Whether the directory holds a run that can be read, and whose policy is {@code linear}. */
  public static boolean hasLinearPolicy(Path directory) {
    try (RunDirectory run = open(directory, Access.READ)) {
      return "linear".equals(run.identity().get("policy"));
    } catch (IllegalArgumentException e) {
      // Whoever makes or resumes the run says what is wrong with it.
      return false;
    }
  }

  /** Opens the run of this task, and makes it if there is none. Any other run is refused. */
  public static RunDirectory resume(Path directory, Task task, int budget) {
    if (!Files.exists(directory.resolve(RunFiles.STUDY))) {
      RunFiles.prepare(directory);
    }
    Settings settings = task.settings(budget);
    Map<String, String> identity = task.identity();
    return connect(
        directory,
        Access.CREATE,
        file -> {
          file.initialize(settings, identity);
          RunDirectory run = new RunDirectory(directory, file);
          Task resumed =
              run.task()
                  .map(task::resuming)
                  .orElse(file.journal.size() > 0 ? task.ofFirstVersion() : task);
          file.requireSame(
              resumed.settings(budget, run.settings.problem().domain().variables()), identity);
          run.requireSameCaution(task, resumed);
          run.task = resumed;
          return run;
        });
  }

  private void requireSameCaution(Task given, Task resumed) {
    if (given.explore() != Explore.AUTO && given.explore() != resumed.explore()) {
      RunRecord record = read();
      rewind();
      if (given.isCautious(record) != resumed.isCautious(record)) {
        throw new IllegalArgumentException(
            "The run in %s does not explore as '%s'. Leave that option out, or start from its policy.zip in another directory"
                .formatted(directory, Json.word(given.explore())));
      }
    }
  }

  private static RunDirectory connect(
      Path directory, Access access, Function<StudyFile, RunDirectory> open) {
    return StudyFile.connect(directory.resolve(RunFiles.STUDY), access, open);
  }

  /** Reads the whole record, from a run that nothing has been read of yet. */
  public RunRecord read() {
    RunRecord record = new RunRecord();
    unread().forEach(record::add);
    return record;
  }

  /** The task, which a run of format version 1 has only once it is resumed. */
  public Optional<Task> task() {
    if (task == null && storedTask != null) {
      try {
        task = Task.fromBytes(storedTask);
      } catch (IOException | RuntimeException e) {
        throw file.database.damaged("its task cannot be read: " + e.getMessage(), e);
      }
    }
    return Optional.ofNullable(task);
  }

  /** What the run was made with, in words for the user. */
  public Map<String, String> identity() {
    return file.identity();
  }

  /** Whether the user runs the episodes, and not a trainer. */
  public boolean hasOwnEpisodes() {
    return file.identity().containsKey("observation");
  }

  /** The names of the policy's parameters. */
  public List<String> parameterNames() {
    return settings.problem().domain().variables().stream().map(Variable::name).toList();
  }

  @Override
  public void expectManyWrites() {
    file.database.expectManyWrites();
  }

  @Override
  public List<Event> unread() {
    List<Event> events = new ArrayList<>();
    List<Log.Entry> entries = file.journal.readFrom(position);
    for (Log.Entry entry : entries) {
      try {
        if (entry.kind.equals(TASK)) {
          storedTask = entry.body;
        } else if (entry.kind.equals(FirstVersion.KIND)) {
          events.addAll(FirstVersion.events(entry.body, settings));
        } else {
          events.add(
              EventFormat.read(
                  entry.kind,
                  ByteBuffer.wrap(entry.body),
                  settings.strategy() == Strategy.COVERING));
        }
      } catch (IOException | RuntimeException e) {
        throw file.database.damaged("entry " + position + " of its journal: " + e.getMessage(), e);
      }
      position++;
    }
    if (!entries.isEmpty()) {
      ending = storedTask == null ? FirstVersion.ending(directory, events, evaluations()) : null;
      Optional.ofNullable(ending).ifPresent(events::add);
    }
    return events;
  }

  @Override
  public void rewind() {
    position = 0;
    isUpgraded = false;
    storedTask = null;
    ending = null;
    evaluations.clear();
    studyPosition = 0;
    settings = file.settings();
  }

  @Override
  public <T> T transaction(Supplier<T> work) {
    return file.database.transaction(work);
  }

  @Override
  public void append(Event event) {
    prepareToWrite();
    Bytes body = new Bytes();
    String kind = EventFormat.write(event, body);
    file.journal.append(position++, kind, body.toArray());
  }

  /** The first write takes a run of an earlier format version to the present one. */
  private void prepareToWrite() {
    if (!isUpgraded) {
      file.upgrade();
      isUpgraded = true;
    }
    if (storedTask == null) {
      storedTask = task().orElseThrow().toBytes();
      file.journal.append(position++, TASK, storedTask);
      Optional.ofNullable(ending).ifPresent(this::append);
    }
  }

  @Override
  public int addSteps(PackedSteps steps) {
    prepareToWrite();
    int at = file.steps.size();
    file.steps.append(at, "steps", steps.bytes());
    return at;
  }

  @Override
  public PackedSteps steps(int position) {
    return new PackedSteps(file.steps.read(position).body);
  }

  @Override
  public void addEvaluations(List<Tell> added) {
    makeRoom(added.stream().map(tell -> tell.x().orElseThrow()).toList());
    int at = file.events.size();
    if (at == studyPosition) {
      evaluations.addAll(added);
      studyPosition += added.size();
    }
    for (Tell tell : added) {
      file.events.append(at++, StudyFile.TELL, Lines.write(tell).getBytes(UTF_8));
    }
  }

  /** A search may widen its policy's bounds, and a study holds no point outside its own. */
  private void makeRoom(List<double[]> points) {
    if (!points.stream().allMatch(settings.problem().domain()::contains)) {
      Settings stored = file.settings();
      List<Variable> variables = new ArrayList<>(stored.problem().domain().variables());
      for (double[] x : points) {
        for (int i = 0; i < x.length; i++) {
          Variable old = variables.get(i);
          if (x[i] < old.lower() || x[i] > old.upper()) {
            variables.set(i, new Variable(old.name(), -2 * Math.abs(x[i]), 2 * Math.abs(x[i])));
          }
        }
      }
      settings = task().orElseThrow().settings(stored.budget(), variables);
      file.redefine(settings);
    }
  }

  @Override
  public List<Tell> evaluations() {
    for (Log.Entry event : file.events.readFrom(studyPosition)) {
      if (event.kind.equals(StudyFile.TELL)) {
        String line = new String(event.body, UTF_8);
        evaluations.add(Lines.readTell(file.database.name(), line, settings.problem()));
      }
      studyPosition++;
    }
    return Collections.unmodifiableList(evaluations);
  }

  @Override
  public void save(@Nullable Saved saved) {
    if (saved == null) {
      file.dropCheckpoint();
    } else {
      byte[] state = saved.checkpoint().state();
      byte[] body = new byte[Integer.BYTES + state.length];
      ByteBuffer.wrap(body).putInt(saved.calls()).put(state);
      file.replaceCheckpoint(saved.checkpoint().format(), body);
    }
  }

  @Override
  public Optional<Saved> saved() {
    return file.checkpoint()
        .map(
            entry ->
                new Saved(
                    ByteBuffer.wrap(entry.body).getInt(),
                    new Checkpoint(
                        entry.kind,
                        Arrays.copyOfRange(entry.body, Integer.BYTES, entry.body.length))));
  }

  @Override
  public void limitEvaluations(int most) {
    int at = file.events.size();
    file.events.append(at, StudyFile.BUDGET, Integer.toString(most).getBytes(UTF_8));
    studyPosition += at == studyPosition ? 1 : 0;
  }

  @Override
  public void publish(Policy best) {
    RunFiles.writePolicy(directory, best);
  }

  @Override
  public void publishFront(List<Policy> policies) {
    RunFiles.writeFront(directory, policies);
  }

  @Override
  public boolean isDurable() {
    return true;
  }

  @Override
  public void close() {
    file.database.close();
  }
}

package org.covertune.train.session;

import java.nio.file.Files;
import java.nio.file.Path;
import org.covertune.study.file.Database.Access;
import org.covertune.train.store.MemoryStore;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.Task;
import org.covertune.train.store.Validations;
import org.jspecify.annotations.Nullable;

/** Starts a run's session, or opens a stored one. */
public final class Sessions {
  private Sessions() {}

  /**
   * Starts a run, or resumes the one in the directory.
   *
   * @param directory null for a run in memory
   * @param budget null to keep that of a stored run
   * @param usualBudget for a new run whose budget is null
   * @param validationSize null to keep that of a stored run
   */
  public static Session start(
      Task task,
      @Nullable Path directory,
      @Nullable Integer budget,
      int usualBudget,
      @Nullable Integer validationSize) {
    if (validationSize != null) {
      Session.requireValidationSize(task, validationSize);
    }
    int first = budget != null ? budget : usualBudget;
    if (directory == null || !Files.exists(directory.resolve(RunFiles.STUDY))) {
      // Before any file is made, so that nothing is in the way of the corrected command.
      Session.requireFirstRound(task, first);
    }
    RunDirectory run = directory == null ? null : RunDirectory.resume(directory, task, first);
    Session session =
        run == null
            ? new Session(task, new MemoryStore(), Session.STEP_CAP)
            : new Session(run.task().orElseThrow(), run, Session.STEP_CAP);
    try {
      if (budget != null || session.read(record -> record.budget().episodes()) == 0) {
        session.setBudget(first);
      }
      if (validationSize != null) {
        session.setValidationSize(validationSize);
      } else if (task.environment() == null
          && task.goal().cost() != null
          && session.read(record -> record.validations().size()) == 0) {
        session.setValidationSize(Validations.USUAL_FOR_A_FRONT);
      }
      return session;
    } catch (RuntimeException e) {
      session.close();
      throw e;
    }
  }

  /** Opens a run whose episodes the user runs. */
  public static Session open(Path directory) {
    RunDirectory run = RunDirectory.open(directory, Access.WRITE);
    try {
      if (!run.hasOwnEpisodes()) {
        throw new IllegalArgumentException(
            directory
                + " belongs to a trainer, which runs its own episodes. Repeat its 'train' command to go on; 'status', 'export' and 'report' can read it");
      }
      Task task =
          run.task()
              .orElseThrow(
                  () ->
                      new IllegalArgumentException(
                          "The making of " + directory + " was cut short. Create it again"));
      return new Session(task, run, Session.STEP_CAP);
    } catch (RuntimeException e) {
      run.close();
      throw e;
    }
  }
}

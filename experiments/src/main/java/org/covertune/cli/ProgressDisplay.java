package org.covertune.cli;

/** A command's standard error that draws progress itself, such as in a notebook. */
public interface ProgressDisplay {
  /** Called whenever a task, such as "Training", has advanced. */
  void show(String task, long done, long total, String message);
}

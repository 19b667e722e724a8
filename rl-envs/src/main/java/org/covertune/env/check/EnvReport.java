package org.covertune.env.check;

import java.util.List;
import org.covertune.env.Space;

/**
 * What {@link EnvCheck} found.
 *
 * @param episodeLengths the steps of each random episode
 * @param signals the numeric entries of the steps' info, by name
 * @param problems what must be mended, in plain words; each kind is listed once
 * @param notes what is allowed but may not be meant
 */
public record EnvReport(
    Space observationSpace,
    Space actionSpace,
    List<Integer> episodeLengths,
    List<Signal> signals,
    List<String> problems,
    List<String> notes) {
  /** Copies the lists. */
  public EnvReport {
    episodeLengths = List.copyOf(episodeLengths);
    signals = List.copyOf(signals);
    problems = List.copyOf(problems);
    notes = List.copyOf(notes);
  }

  /** A signal, the range of its values, and the number of steps that gave it. */
  public record Signal(String name, double min, double max, long steps) {}
}

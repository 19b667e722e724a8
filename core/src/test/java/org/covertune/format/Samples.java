package org.covertune.format;

import java.io.ByteArrayInputStream;
import java.util.List;
import org.assertj.core.api.Assertions;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;

final class Samples {
  /** The problem of the evaluations-v1 files. */
  static final Problem PROBLEM =
      Problem.builder()
          .variable("Größe", -5, 5)
          .variable("y", -5, 5)
          .subjectTo("disk", Curvature.unknown())
          .build();

  private Samples() {}

  static Text resource(String name) {
    return Text.read(name, Samples.class.getResourceAsStream(name), null);
  }

  /** Reads a table of which nothing may be left out. */
  static List<Tell> read(Text text, Problem problem) {
    return Table.read(text, problem, Assertions::fail);
  }

  static Text decode(byte[] bytes) {
    return Text.read("file", new ByteArrayInputStream(bytes), null);
  }
}
